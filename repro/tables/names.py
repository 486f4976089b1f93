"""How names of tables and columns are compared."""

import re
import unicodedata
from difflib import SequenceMatcher
from pathlib import Path

# The sheet on which an example workbook explains its columns. It holds no data.
ABOUT_SHEET = "about"

_LIKENESS_OF_A_MISSPELLING = 0.8
_SHORTEST_ABBREVIATION = 6


def key(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(name)).casefold())


def is_misspelt(written: str, name: str) -> bool:
    return likeness(written, name) >= _LIKENESS_OF_A_MISSPELLING


def likeness(written: str, name: str) -> float:
    """From 0 to 1. Swapped letters, a bracketed remark and a cut or added ending all count as 1."""
    bare, wanted = key(re.sub(r"[(\[].*", "", written)), key(name)
    shorter, longer = sorted((bare, wanted), key=len)
    abbreviated = len(shorter) >= _SHORTEST_ABBREVIATION and longer.startswith(shorter)
    if abbreviated or sorted(bare) == sorted(wanted):
        return 1.0
    return SequenceMatcher(None, bare, wanted).ratio()


def column_letters(position: int) -> str:
    """What a spreadsheet calls the column at a position from 0."""
    return (
        column_letters(position // 26 - 1) + chr(ord("A") + position % 26) if position >= 0 else ""
    )


def stem(file: str) -> str:
    """A file's name without its endings, of which Windows often lets people add a second."""
    return re.sub(r"(?i)\.(csv|tsv|txt|xlsx?)$", "", Path(file).stem)
