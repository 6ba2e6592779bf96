"""From bytes to text."""

import codecs
import re
from itertools import islice
from typing import NamedTuple

from charset_normalizer import from_bytes

from explorer.reading.notes import shown
from explorer.reading.table import Doubt, ReadError, Switch

ENCODINGS = {
    "auto": "Detect",
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "windows-1252": "Western",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "windows-1258": "Vietnamese",
    "iso-8859-2": "Central European (ISO)",
    "iso-8859-7": "Greek (ISO)",
    "koi8-r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)",
    "cp850": "Western (DOS)",
    "mac-roman": "Western (Mac)",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
}
"""Python's name for each, and what it is for."""

# The little-endian mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_SAMPLE = 4096
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[A-Za-z\xc0-\xff][\x8c\x8f\x9c\x9f\xa3\xa5\xaf\xb9\xbf]|[\xa3\xb3][a-z]")
"""Whole words outside ASCII, or what would be signs such as ³ and ¹ within a word."""


class Decoded(NamedTuple):
    text: str
    name: str
    is_open: bool = False
    """Whether it was guessed or chosen."""
    doubts: tuple[Doubt, ...] = ()


def _declared(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    start = content[:_SAMPLE]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    return None


def _code_page(sample: bytes) -> str:
    """Digits and separators are the same in all of them, so a wrong guess can only misspell a name."""
    # A few accents are too little for statistics. Other scripts have whole words outside ASCII.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1250" if _NOT_WESTERN.search(sample) else "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _guessed(content: bytes) -> Decoded:
    lines = (line[0] for line in re.finditer(rb"[^\r\n]+", content) if not line[0].isascii())
    sample = b"\n".join(islice(lines, 100))[:_SAMPLE]
    page = _code_page(sample)
    text, name = content.decode(page, "replace"), page.replace("cp", "Windows-")
    if not _NOT_WESTERN.search(sample):
        return Decoded(text, f"{name} (a guess)", True)
    word = max(re.findall(rb"[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*", sample), key=len)
    others = [each for each in ("windows-1251", "windows-1253", "windows-1250", "windows-1252") if each != name.lower()]
    switches = tuple(
        Switch(f"{ENCODINGS[each]}: “{shown(word.decode(each, 'replace'), 16)}”", {"encoding": each}) for each in others
    )
    doubt = Doubt(f"The encoding is a guess, by which a word reads “{shown(word.decode(page, 'replace'))}”.", switches)
    return Decoded(text, f"{name} (a guess)", True, (doubt,))


def decode(content: bytes, encoding: str = "auto") -> Decoded:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ReadError("this is an old or a password-protected workbook: save it as plain xlsx or as CSV")
    declared = _declared(content)
    chosen = encoding != "auto" and not (declared or "").lower().startswith(encoding)
    name = encoding if chosen else declared or "UTF-8"
    try:
        decoded = Decoded(content.decode(name), name, encoding != "auto")
    except UnicodeDecodeError as error:
        if chosen:
            raise ReadError(f"byte {error.start + 1} is not {name}: choose another encoding") from None
        if declared:
            raise ReadError(f"the file begins as {name}, but is damaged at byte {error.start + 1}") from None
        decoded = _guessed(content)
    text = decoded.text.rstrip("\0")
    if text.count("\0", 0, _SAMPLE) > 2 or text.startswith("%PDF"):
        raise ReadError("the file is neither text nor an xlsx workbook")
    return decoded._replace(text=text)
