"""Tables of numbers, from files as people save them and from pasted text."""

from explorer.reading.decoding import ENCODINGS
from explorer.reading.reader import DECIMALS, MOST_SKIPPED, SEPARATORS, read
from explorer.reading.table import LARGEST_FILE, MOST_VALUES, Column, Doubt, ReadError, Table

__all__ = [
    "DECIMALS",
    "ENCODINGS",
    "LARGEST_FILE",
    "MOST_SKIPPED",
    "MOST_VALUES",
    "SEPARATORS",
    "Column",
    "Doubt",
    "ReadError",
    "Table",
    "read",
]
