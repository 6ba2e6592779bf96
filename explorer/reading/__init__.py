"""Tables of numbers, from files as people save them and from pasted text."""

from explorer.reading.choosing import default_columns
from explorer.reading.reader import DECIMALS, SEPARATORS, read
from explorer.reading.table import LARGEST_FILE, MOST_VALUES, Column, ReadError, Table

__all__ = [
    "DECIMALS",
    "LARGEST_FILE",
    "MOST_VALUES",
    "SEPARATORS",
    "Column",
    "ReadError",
    "Table",
    "default_columns",
    "read",
]
