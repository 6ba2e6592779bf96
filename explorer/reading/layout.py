"""Telling the data from what surrounds it: titles, comments, the header, units, totals and footers."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from explorer.reading.cells import Cell, as_text, is_comment, is_missing, is_number, is_text
from explorer.reading.notes import Notes, shown
from explorer.reading.table import MOST_VALUES, NoNumbersError, ReadError, TooManyError

Cells = tuple[Cell, ...]
Row = tuple[int, Cells]
"""The number of a line, and its cells."""

SAMPLE = 300
FEWEST_EVEN_ROWS = 5
"""So many lines of one length make a table, even if others differ."""

SURROUNDINGS = 10_000
"""The cells allowed beyond the limit on values, for the header and the like."""

_UNIT = re.compile(
    r"|-|[(\[].*[)\]]|[%°$€£].?|\w{1,4}/\w{1,3}|[kcmµμn]?(?:[mgslLVAWJNK]|Hz|Pa|eV|mol)|[MG]eV|min|h|units?"
)
_YEAR = re.compile("(?:19|20)[0-9]{2}")
_ROUGH = re.compile(r"(?:approx\.?|about|ca?\.|[<>~≈≤≥]) ?[-+−]?[0-9].*", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|median|std\.? ?dev\.?|stdev|sd) ?:?", re.IGNORECASE
)


@dataclass(frozen=True)
class Layout:
    names: Cells
    rows: list[Row]
    description: str


def _gathered(source: Iterable[Row], notes: Notes) -> tuple[list[Row], list[Row], list[int]]:
    """The rows, the comments, and the empty lines that come just before a row."""
    rows: list[Row] = []
    comments: list[Row] = []
    gaps: list[int] = []
    size = empty = pending = 0
    for row in source:
        line, cells = row
        if not (filled := len(cells) - cells.count("")):
            pending += 1
            continue
        if pending:
            gaps.append(line - 1)
            empty, pending = empty + pending, 0
        # A lone # above the first column names it.
        names_a_column = cells[0] == "#" and not rows and filled > 1
        (comments if is_comment(cells[0]) and not names_a_column else rows).append(row)
        if (size := size + filled) > MOST_VALUES + SURROUNDINGS:
            raise TooManyError
    if empty:
        listed = gaps[:10]
        others = f" and {empty - len(listed)} more" * (empty > len(listed))
        notes.add(gaps[0], f"Line{'s' * (empty > 1)} {', '.join(map(str, listed))}{others}: empty")
    return rows, comments, gaps


def _width(cells: Cells) -> int:
    """Without the empty cells at the end."""
    return next((index + 1 for index in reversed(range(len(cells))) if cells[index] != ""), 0)


def _quoted(cells: Cells) -> str:
    return f"“{shown(' '.join(as_text(cell) for cell in cells[:50]))}”"


class _Body:
    """The shape of the data, from rows spread through the file."""

    def __init__(self, rows: list[Row]) -> None:
        spread = (cells for _, cells in rows[len(rows) // SAMPLE // 2 :: len(rows) // SAMPLE + 1])
        sample = [cells for cells in spread if any(map(is_number, cells))]
        if not sample:
            sample = [next((cells for _, cells in rows if any(map(is_number, cells))), ())]
        # Titles can outnumber a few rows. Rows of numbers alone count double, and later ones win a tie.
        bare = [cells for cells in sample if not any(map(is_text, cells[:SAMPLE]))]
        self.width = Counter(map(_width, reversed(sample + bare))).most_common(1)[0][0]
        votes: Counter[int] = Counter()
        for cells in sample:
            for index, cell in enumerate(cells[:SURROUNDINGS]):
                if not is_missing(cell):
                    votes[index] += 3 if is_number(cell) else -2
        self.numeric = {index for index, vote in votes.items() if vote > 0}
        if not self.numeric:
            raise NoNumbersError

    def _numeric_cells(self, cells: Cells) -> list[Cell]:
        return [cell for index, cell in enumerate(cells[:SURROUNDINGS]) if index in self.numeric]

    def has_number(self, cells: Cells) -> bool:
        return any(map(is_number, self._numeric_cells(cells)))

    def has_text(self, cells: Cells) -> bool:
        return any(map(is_text, self._numeric_cells(cells)))

    def is_data(self, cells: Cells) -> bool:
        return self.has_number(cells) and not self.has_text(cells)

    def is_gap(self, cells: Cells) -> bool:
        """A row of data whose values are all marked as missing."""
        own = self._numeric_cells(cells)
        return all(map(is_missing, own)) and any(own)

    def is_header(self, cells: Cells) -> bool:
        """It may leave the first column, of row numbers, without a name."""
        named = all(index < len(cells) and cells[index] != "" for index in self.numeric if 0 < index < self.width)
        return named and _width(cells) >= self.width and self.has_text(cells)


def _are_years(cells: Cells) -> bool:
    """Two or more, rising, after a name or an empty corner."""
    years = [as_text(cell) for cell in cells[1 : _width(cells)]]
    rising = len(years) > 1 and all(map(_YEAR.fullmatch, years)) and years == sorted(set(years))
    return rising and not is_number(cells[0])


def _heads_by_year(rows: list[Row], index: int) -> bool:
    below = [cell for _, cells in rows[index + 1 : index + 4] for cell in cells[1:SAMPLE]]
    return _are_years(rows[index][1]) and bool(below) and not any(_YEAR.fullmatch(as_text(cell)) for cell in below)


def _row_named_header(above: list[Row], data: list[Row], width: int) -> bool:
    """R writes no name above its row numbers."""
    numbered = [cells[0] for _, cells in data[:3]] == ["1", "2", "3"]
    return numbered and bool(above) and len(above[-1][1]) == width - 1 and all(map(is_text, above[-1][1]))


def _first_data(rows: list[Row], body: _Body, gaps: set[int]) -> int:
    start = next((index for index, (_, cells) in enumerate(rows) if body.is_data(cells)), None)
    if start is None:
        raise NoNumbersError
    # Details such as “Run, 12” look like data, but a header follows them.
    for index in range(start + 1, min(start + 50, len(rows) - 2)):
        (line, cells), before = rows[index], rows[index - 1][1]
        if not is_text(before[0]):
            break
        apart = line - 1 in gaps or _width(before) != _width(cells) or as_text(before[0]).endswith(":")
        headed = start and body.is_header(rows[start - 1][1]) and _width(rows[start - 1][1]) > 1
        if apart and not headed and body.is_header(cells) and not body.has_number(cells):
            return next((later for later in range(index, len(rows)) if body.is_data(rows[later][1])), start)
    return start


def _is_units(cells: Cells) -> bool:
    return all(_UNIT.fullmatch(as_text(cell)) for cell in cells)


def _header(above: list[Row], body: _Body, spaced: bool) -> int | None:
    """Which of the rows above the data names the columns."""
    fitting = [
        index
        for index, (_, cells) in enumerate(above)
        if body.is_header(cells) and not (spaced and len(cells) != body.width)
    ]
    if not fitting:
        cells = above[-1][1] if above else ()
        return len(above) - 1 if not spaced and sum(map(is_text, cells)) > 1 else None
    while len(fitting) > 1:
        cells = above[fitting[-1]][1]
        spoilt = body.has_number(cells) or any(_ROUGH.fullmatch(as_text(cell)) for cell in cells)
        adjoining = all(body.is_gap(between) for _, between in above[fitting[-2] + 1 : fitting[-1]])
        if not adjoining or not (spoilt or _is_units(cells)):
            break
        fitting.pop()
    return fitting[-1]


def _commented_header(comments: list[Row], line: int, width: int) -> Row | None:
    """As in “# x y”, on the line before the data."""
    cells = dict(comments).get(line - 1)
    if cells is None:
        return None
    first = as_text(cells[0]).lstrip("#/% ")
    names = (first, *cells[1:]) if first else cells[1:]
    plain = all(is_text(name) and not re.search("[:=`]", as_text(name)) for name in names)
    return (line - 1, names) if plain and len(names) == width else None


def _drop_footer(rows: list[Row], body: _Body, spaced: bool, notes: Notes) -> None:
    labels = Counter(cells[0] for _, cells in rows[-SAMPLE:])
    while len(rows) > 1:
        line, cells = rows[-1]
        first = next(cell for cell in cells if cell != "")
        if _SUMMARY.fullmatch(as_text(first)) and (labels[first] <= 1 or 0 in body.numeric):
            notes.line(line, f"a summary, {_quoted(cells)}")
        elif (is_text(first) and not body.has_number(cells) and not body.is_gap(cells)) or (
            spaced and is_text(first) and body.has_text(cells)
        ):
            notes.line(line, f"text below the data, {_quoted(cells)}")
        else:
            return
        rows.pop()


def _is_list(rows: list[Row], separator: str | None) -> bool:
    """Numbers on one line, or on lines of unequal lengths, rather than a table with a few short rows."""
    if len(rows) > 1:
        lengths = Counter(len(cells) for _, cells in rows[:-1])
        usual, count = lengths.most_common(1)[0]
        even = count == len(rows) - 1
        if separator is None or (even and len(rows[-1][1]) == usual):
            return False
        wrapped = (
            separator == "comma" and even and len(rows[-1][1]) < usual and not any(row[-1] for _, row in rows[:-1])
        )
        regular = count >= max(0.75 * len(rows), FEWEST_EVEN_ROWS) and (not even or usual <= 2)
        if not wrapped and (regular or len({_width(cells) for _, cells in rows}) == 1):
            return False
    sample = list(chain.from_iterable(cells[:SAMPLE] for _, cells in rows[:SAMPLE]))
    labelled = len(rows) > 1 and all(is_text(cells[0]) for _, cells in rows[:SAMPLE])
    return len(sample) > 1 and not labelled and 2 * sum(map(is_text, sample)) < sum(map(is_number, sample))


def _check_rows(rows: list[Row], names: Cells, body: _Body, separator: str | None, gaps: set[int]) -> None:
    """Refuse the rows whose cells cannot be given to columns with confidence."""
    width = len(names) or body.width
    for line, cells in rows:
        heads = line - 1 in gaps and line != rows[0][0] and cells != names and body.is_header(cells)
        if heads and sum(map(is_text, cells)) == sum(map(bool, cells)) > 1:
            raise ReadError(f"a second table seems to begin on line {line}: keep one table and remove the other")
        if len(cells) == width or separator is None:
            continue
        if any(map(is_number, cells if separator == "space" else cells[width:])):
            raise ReadError(
                f"line {line} has {len(cells)} cell{'s' * (len(cells) > 1)} where the table has {width}: "
                "mend the line, or choose another separator"
            )


def arrange(source: Iterable[Row], separator: str | None, notes: Notes) -> Layout:
    """The separator is None for a sheet, where each cell is sure of its column."""
    rows, comments, gap_lines = _gathered(source, notes)
    gaps, spaced = set(gap_lines), separator == "space"
    if spaced and rows and rows[0][1][0] == "#":
        comments.append(rows.pop(0))
    body = _Body(rows)
    start = _first_data(rows, body, gaps)
    at = _header(rows[:start], body, spaced)
    if at is None and _heads_by_year(rows, start):
        at = start
    elif at is None and spaced and _row_named_header(rows[:start], rows[start:], body.width):
        at = start - 1
        rows[at] = rows[at][0], ("", *rows[at][1])
    if at is None:
        # A row with a spoilt or missing value is still a row of data.
        while start and (body.is_gap(cells := rows[start - 1][1]) or is_number(cells[0])):
            start -= 1
        titles, data = rows[:start], rows[start:]
        header = _commented_header(comments, data[0][0], body.width)
    else:
        titles, header, data = rows[:at], rows[at], rows[at + 1 :]
        if at + 1 < start and _is_units(data[0][1]):
            line, units = data.pop(0)
            notes.line(line, f"units, {_quoted(units)}")
    _drop_footer(data, body, spaced, notes)

    names: Sequence[Cell] = ()
    if header is not None:
        names = (as_text(header[1][0]).removeprefix("# "), *header[1][1:])
    description = f"header on line {header[0]}" if header else "no header"
    if len(names) <= 1 and not (header and separator != "space" and len(data) > 1) and _is_list(data, separator):
        data = [(line, (cell,)) for line, cells in data for cell in cells if cell != ""]
        description = "a list of values, taken as one column"
    else:
        _check_rows(data, tuple(names), body, separator, gaps)
    for line, cells in titles:
        notes.line(line, f"{'a title' if line == titles[0][0] else 'text above the data'}, {_quoted(cells)}")
    for line, _ in comments:
        if header is None or line != header[0]:
            notes.line(line, "a comment")
    return Layout(tuple(names), data, description)
