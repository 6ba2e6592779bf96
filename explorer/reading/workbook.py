"""The sheets of an xlsx workbook, read in memory."""

import io
import shutil
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from explorer.reading.cells import Cell, Row
from explorer.reading.layout import SURROUNDINGS
from explorer.reading.notes import shown
from explorer.reading.table import LARGEST_FILE, MOST_CELLS, MOST_VALUES, ReadError, TooManyError

LARGEST_UNPACKED = 10 * LARGEST_FILE
MOST_TAGS = 8 * MOST_VALUES
"""A value in a row of its own takes six."""

LAST_ROW = 2**20
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
}
"""The namespaces of Strict Open XML, and the usual ones. The cells are written alike in both."""


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def _check_size(content: bytes) -> None:
    """Before any XML is parsed, which is a hundred times slower. A part cannot unpack beyond its declared size."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if not any(part.filename.startswith("xl/") and part.filename.endswith(".xml") for part in parts):
            raise ReadError("the file is an archive or a document, but no xlsx workbook: save the data as xlsx or CSV")
        if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
            raise ReadError("the workbook unpacks to more than 100 MB, which is the limit")
        values = tags = 0
        for part in parts:
            with archive.open(part) as stream:
                while chunk := stream.read(2**20):
                    tags += chunk.count(b"<")
                    if "worksheets/" in part.filename:
                        values += chunk.count(b"</v>") + chunk.count(b"</is>")
                    if values > MOST_VALUES + SURROUNDINGS:
                        raise TooManyError
        if tags > MOST_TAGS:
            raise ReadError("the workbook has too many cells or formats: save the sheet as CSV")


def _transitional(content: bytes) -> io.BytesIO:
    """With the usual namespaces, which are the only ones that openpyxl knows. A part declares them at its start."""
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        books = [name for name in source.namelist() if name.endswith("workbook.xml")]
        if not any(strict in source.read(name) for name in books for strict in _STRICT):
            return io.BytesIO(content)
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
            for name in source.namelist():
                with source.open(name) as old, target.open(name, "w") as new:
                    start = old.read(2**20)
                    for strict, usual in _STRICT.items():
                        start = start.replace(strict, usual)
                    new.write(start)
                    shutil.copyfileobj(old, new)
    return result


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except ReadError:
        raise
    # A damaged file raises anything from KeyError to zlib.error, deep in the libraries.
    except Exception as error:
        raise ReadError("the workbook is damaged, or is not in the xlsx format") from error


@contextmanager
def opened(content: bytes) -> Iterator[list[Any]]:
    """The worksheets. Formulas have the values that were last saved."""
    # Text files need not wait for this import.
    import openpyxl

    with warnings.catch_warnings():
        # About styles and extensions, which are not read.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _damage_named():
            _check_size(content)
            book = openpyxl.load_workbook(_transitional(content), read_only=True, data_only=True, keep_links=False)
        with closing(book):
            yield list(book.worksheets)


def sheet_names(content: bytes) -> tuple[str, ...]:
    """Empty for anything but a workbook."""
    if not is_workbook(content):
        return ()
    with opened(content) as sheets:
        return tuple(shown(each.title) for each in sheets)


def is_hidden(sheet: Any) -> bool:
    return bool(sheet.sheet_state != "visible")


def starts_with_numbers(sheet: Any) -> bool:
    """Whether several of its first rows hold some."""
    with _damage_named():
        rows = sheet.iter_rows(max_row=30, max_col=30, values_only=True)
        return sum(any(isinstance(_cell(value), float) for value in row) for row in rows) > 2


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def rows_of(sheet: Any) -> Iterator[Row]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    size = 0
    with _damage_named():
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if (size := size + len(values)) > MOST_CELLS or line > LAST_ROW:
                raise ReadError("the sheet spans more than five million cells, which is the limit")
            end = len(values)
            while end and values[end - 1] is None:
                end -= 1
            yield line, tuple(map(_cell, values[:end]))
