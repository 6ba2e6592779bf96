"""From bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from explorer.reading.table import ReadError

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


def _declared(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    start = content[:_SAMPLE]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    return None


def _code_page(content: bytes) -> str:
    """Digits and separators are the same in all of them, so a wrong guess can only misspell a name."""
    sample = b"\n".join([line for line in content.splitlines() if not line.isascii()][:100])[:_SAMPLE]
    # A few accents are too little for statistics. Other scripts have whole words outside ASCII.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ReadError("this is an old or a password-protected workbook: save it as plain xlsx or as CSV")
    declared = _declared(content)
    name = declared or "UTF-8"
    try:
        text = content.decode(name)
    except UnicodeDecodeError as error:
        if declared:
            raise ReadError(f"the file begins as {name}, but is damaged at byte {error.start + 1}") from None
        page = _code_page(content)
        text, name = content.decode(page, "replace"), f"{page.replace('cp', 'Windows-')} (a guess)"
    text = text.rstrip("\0")
    if text.count("\0", 0, _SAMPLE) > 2 or text.startswith("%PDF"):
        raise ReadError("the file is neither text nor an xlsx workbook")
    return text, name
