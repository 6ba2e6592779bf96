"""What the activities share: a choice as a phone sends it, and the answers as a file."""

from collections.abc import Iterable, Mapping, Sequence

from engine.parameters import number_text
from explorer.page.view import File
from explorer.text.parsing import InputError


def chosen(given: Mapping[str, str], name: str, most: int, complaint: str) -> int:
    """One of 1, 2, … `most`. The complaint does not repeat what was sent."""
    text = str(given.get(name, "")).strip()
    if not (text.isascii() and text.isdigit() and len(text) < 10 and 1 <= int(text) <= most):
        raise InputError(complaint)
    return int(text)


def csv_file(name: str, headings: Sequence[str], rows: Iterable[Sequence[float | str]]) -> File:
    """No text is a visitor's, and none needs quotes."""
    lines = ([cell if isinstance(cell, str) else number_text(cell) for cell in row] for row in (headings, *rows))
    return File(f"{name}.csv", "text/csv", "".join(",".join(line) + "\n" for line in lines))
