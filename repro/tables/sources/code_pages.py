"""Finds the code page of a file that is not Unicode: the one that gives words that could be real.

Statistical detectors need more text than a few place names, so spelling decides. A page is out if
it makes anything but letters of a word. Of the rest, those fit that break the fewest habits of
their languages: Spanish has ñ only between vowels, so ``Gdañsk`` is a misreading of ``Gdańsk``.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import islice

from repro.errors import Fault, InputError

_PUNCTUATION = re.compile(r"[\xa0‘’‚“”„«»–—…·°²€№]|(?<=m)³(?!\w)|(?<!\w)[£¥](?!\w)|(?<=[Nn])º")
_V = "aeiouyàáâäãåæèéêëěęąăìíîïıòóôõöőøùúûüůűý"
_RUSSIAN_VOWELS = "аеёиоуыэюяіїє"
# For each page, the spellings that its languages hardly ever use, in lower case.
_UNUSUAL = {
    "cp1252": rf"[^{_V}]ñ|ñ(?![{_V}])|ã(?![oesz]|$)|õ(?!e)|[aeo]è|è[{_V}]|ì(?!$)|(?<!o)ù(?!$)"
    rf"|ø[aiou]|øe.{{2}}|[{_V}]ø|[{_V}]æ|æ[aiou]|(?<![{_V}])ï|(?<![{_V}])ë(?![sr]|$)|ê[bdgk]|^[ðý]|.þ"
    rf"|î(?![lmntc])|û(?![lmntr]|$)|(?<!o)œ|œ(?![ui])|[ªºÿ]|[žš].*[èìòøùæ]|[èìòøùæ].*[žš]",
    "cp1250": rf"ń[{_V}]|(?<![{_V}])ń|[ăőű][aeos]$|[ăőű][aeo]|č(?![{_V}kn]|$)(?<!^č)|^č[^{_V}rtl]"
    rf"|(?<![{_V}r])č$|(?<![bdfmnptv])ě|(?<![{_V}r])ň|ů$|ř(?<![{_V}]ř)(?![{_V}])|řy|[ĺŕ˙]"
    rf"|ć(?<![{_V}ś]ć)(?![{_V}])|ď(?![aáou]|$)|ę(?![bcdgkptzsłśżź]|$)|đ(?:ur|ar?$)|^[űý]"
    r"|ë|î(?![lmntcr])",
    "cp1254": rf"(?<![{_V}])ğ|î(?!$)|[^a-zçğıöşüâîû\u0307]",
    "cp1251": rf"(?<![{_RUSSIAN_VOWELS}])й(?!о)|(?:^|[{_RUSSIAN_VOWELS}])[ьъы]"
    rf"|[^{_RUSSIAN_VOWELS}ьъ]{{5}}|^[^{_RUSSIAN_VOWELS}ъ]{{4}}$",
    "cp1253": r"ς.|σ$|[άέήίόύώ].*[άέήίόύώ]|^[^αεηιουωάέήίόύώ]+$",
}
_LATIN = ("cp1252", "cp1250", "cp1254")
_BALTIC = "cp1257"
_QUOTE_INSIDE = re.compile(r"[^\W\d][‚“”„«»…][^\W\d]")
# A long list of names may hold a few that are spelt unusually.
_MOST_UNUSUAL = 0.2
_LEAST_COMMON_HANZI = 0.6
_COMMON_HANZI_END = b"\xd8"
# Three common hanzi in five have the bytes of a Korean syllable.
_MOST_HANGUL_BY_CHANCE = 5
# Tense consonants, rare vowels and rare endings, which Korean names seldom have.
_RARE_JAMO = re.compile(
    r"[\u1101\u1104\u1108\u110a\u110d\u1164\u1168\u116b\u1170]"
    r"|(?![\u11ab\u11af\u11b7\u11b8\u11bc])[\u11a9-\u11c2]"
)
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_WORDS_SAMPLED = 2_000
_PAGES_OFFERED = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "gbk", "cp932")


def code_page(raw: bytes, file: str) -> tuple[str, Fault]:
    """The one page that fits a file, and a note that shows a word as it reads there."""
    words = list(dict.fromkeys(m[0] for m in islice(_FOREIGN_WORD.finditer(raw), _WORDS_SAMPLED)))
    pages = _fitting_pages(raw, words)
    offered = pages or _PAGES_OFFERED
    telling = max(words, key=lambda word: len({_decoded(word, page) for page in offered}))
    row = raw.count(b"\n", 0, raw.index(telling)) + 1
    if len(pages) != 1:
        readings = {_decoded(telling, page): page for page in reversed(offered)}
        listed = ", ".join(
            f"{word!r} in {page}" for word, page in reversed(readings.items()) if word
        )
        message = f"the encoding is unclear ({listed}); name it with --set encoding=NAME"
        raise InputError(Fault(message, file, row))
    sample = telling.decode(pages[0], errors="replace")
    message = f"read as {pages[0]}, giving {sample!r}; if that is wrong, --set encoding=NAME"
    return pages[0], Fault(message, file, row)


def _decoded(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeError:
        return None


def _fitting_pages(raw: bytes, words: Sequence[bytes]) -> list[str]:
    """The pages that fit the words of a file which are not ASCII, one for each reading."""
    latin = _most_usual(words, _LATIN)
    # A lone accented word also decodes as a rare hanzi, so Latin wins where it is plausible.
    if latin and any(re.search(rb"[A-Za-z]", word) for word in words):
        return latin
    return [*_east_asian(raw, words), *_most_usual(words, ("cp1251", "cp1253"))] or latin


def _most_usual(words: Sequence[bytes], pages: Sequence[str]) -> list[str]:
    readings: dict[tuple[str | None, ...], tuple[int, str]] = {}
    for page in pages:
        texts = tuple(_decoded(word, page) for word in words)
        if all(text is not None and _is_made_of_words(text, page) for text in texts):
            unusual = sum(_is_unusual(text or "", page) for text in texts)
            if texts not in readings or unusual < readings[texts][0]:
                readings[texts] = unusual, readings.get(texts, (0, page))[1]
    if len(readings) == 1 and _read_alike(words, (*pages, _BALTIC)):
        return [page for _, page in readings.values()]
    fewest = min([_MOST_UNUSUAL * len(words), *(unusual for unusual, _ in readings.values())])
    return [page for unusual, page in readings.values() if unusual <= fewest]


def _read_alike(words: Sequence[bytes], pages: Sequence[str]) -> bool:
    return all(len({_decoded(word, page) for page in pages}) == 1 for word in words)


def _parts(text: str) -> list[str]:
    return [part for part in _PUNCTUATION.split(text) if not part.isascii()]


def _is_made_of_words(text: str, page: str) -> bool:
    """Whether its parts between punctuation are letters of one script, in a usual case."""
    mixed = r"[^ -~]{4}|^[^ -~]{2,}$" if page in _LATIN else "[A-Za-zµ]"
    return not _QUOTE_INSIDE.search(text) and all(
        part.isalpha()
        and (part[1:].islower() or part.replace("ß", "").isupper() or len(part) == 1)
        and not re.search(mixed, part)
        for part in _parts(text)
    )


def _is_unusual(text: str, page: str) -> bool:
    for part in _parts(text):
        # Greek in small letters marks the stress of every longer word.
        unstressed = len(part) > 3 and part[1:].islower() and not re.search("(?i)[άέήίόύώ]", part)
        if (page == "cp1253" and unstressed) or re.search(_UNUSUAL[page], part.lower()):
            return True
    return False


def _east_asian(raw: bytes, words: Sequence[bytes]) -> list[str]:
    def signs(page: str) -> str:
        return re.sub(r"[\x00-\x7f]", "", b" ".join(words).decode(page, errors="ignore"))

    pages = []
    if _decoded(raw, "gbk") is not None:
        codes = [sign.encode("gb2312", errors="ignore") for sign in signs("gbk")]
        if sum(b"" < code < _COMMON_HANZI_END for code in codes) > _LEAST_COMMON_HANZI * len(codes):
            # Big5 uses pairs of bytes that simplified Chinese seldom needs.
            pages += ["gbk", "big5"] if b"" in codes and _decoded(raw, "big5") else ["gbk"]
    korean = signs("euc_kr")
    if pages and _decoded(raw, "euc_kr") is not None and re.fullmatch("[가-힣]+", korean):
        is_usual = not _RARE_JAMO.search(unicodedata.normalize("NFD", korean))
        pages += ["cp949"] * (is_usual or len(set(korean)) > _MOST_HANGUL_BY_CHANCE)
    return pages
