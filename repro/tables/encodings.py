"""Finds the encoding of a text file.

Statistical detectors need more text than a few place names, so a legacy encoding is accepted
only if every word in which it matters is plausible in its script, and in no other.
"""

import codecs
import re
import warnings
from itertools import islice

from repro.errors import Fault, InputError, InputWarning

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_WORDS_SAMPLED = 2_000
_PUNCTUATION = "\u00a0‘’“”«»–—…·°²³€№"
_COMMON_HANZI_END = b"\xd8"


def decode(raw: bytes, file: str, encoding: str | None) -> str:
    encoding = _marked(raw) or encoding or _unicode(raw) or _legacy(raw, file)
    try:
        text = raw.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        row = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"it is not {encoding} text; name its encoding with --set encoding=NAME"
        raise InputError(Fault(message, file, row)) from None
    if "\0" in text:
        raise InputError(Fault("it is not a text file; save it as CSV or .xlsx", file))
    return text


def _marked(raw: bytes) -> str | None:
    return next((name for mark, name in _MARKS if raw.startswith(mark)), None)


def _unicode(raw: bytes) -> str | None:
    head = raw[:4096]
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8" if b"\0" in head or _decoded(raw, "utf-8") is not None else None


def _legacy(raw: bytes, file: str) -> str:
    matches = list(islice(_FOREIGN_WORD.finditer(raw), _WORDS_SAMPLED))
    words = list(dict.fromkeys(match.group() for match in matches))
    latin = [page for page in ("cp1252", "cp1250") if all(_latin(word, page) for word in words)]
    # A lone accented word also decodes as a rare hanzi, so Latin wins where it is plausible.
    plausible = latin[:1] if latin and any(re.search(rb"[A-Za-z]", word) for word in words) else []
    if not plausible:
        plausible = ["gbk"] * _chinese(raw, words) + ["cp1251"] * all(map(_cyrillic, words))
    plausible = plausible or latin[:1]
    row = raw.count(b"\n", 0, matches[0].start()) + 1
    if len(plausible) != 1:
        readings = ", ".join(
            f"{reading!r} in {page}"
            for page in plausible or ("cp1252", "cp1251", "gbk")
            if (reading := _decoded(words[0], page))
        )
        message = f"the encoding is unclear ({readings}); name it with --set encoding=NAME"
        raise InputError(Fault(message, file, row))
    sample = words[0].decode(plausible[0], errors="replace")
    message = f"read as {plausible[0]}, giving {sample!r}; if that is wrong, --set encoding=NAME"
    warnings.warn(str(Fault(message, file, row)), InputWarning, stacklevel=2)
    return plausible[0]


def _decoded(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeError:
        return None


def _well_formed(word: bytes, page: str) -> list[str]:
    """The word's parts between punctuation, if each is made of letters in a usual case."""
    text = _decoded(word, page)
    if text is None:
        return []
    parts = re.split(f"[{_PUNCTUATION}]", text)
    usual = (
        part.isalpha() and (part[1:].islower() or part.replace("ß", "").isupper() or len(part) == 1)
        for part in parts
        if part not in ("", "£", "¥")
    )
    return parts if all(usual) else []


def _latin(word: bytes, page: str) -> bool:
    parts = _well_formed(word, page)
    return bool(parts) and not any(re.search(r"[^ -~]{4}|^[^ -~]{2,}$", part) for part in parts)


def _cyrillic(word: bytes) -> bool:
    parts = _well_formed(word, "cp1251")
    return bool(parts) and all(part.isascii() or not re.search("[A-Za-z]", part) for part in parts)


def _chinese(raw: bytes, words: list[bytes]) -> bool:
    if _decoded(raw, "gbk") is None:
        return False
    text = b" ".join(words).decode("gbk", errors="ignore")
    codes = [sign.encode("gb2312", errors="ignore") for sign in text if not sign.isascii()]
    return sum(b"" < code < _COMMON_HANZI_END for code in codes) > 0.6 * len(codes)
