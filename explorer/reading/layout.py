"""Telling the data from what surrounds it: titles, comments, the header, units, totals and footers."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from explorer.reading.cells import Cell, Cells, Row, as_text, is_comment, is_missing, is_number, is_summary, is_text
from explorer.reading.intervals import interval, is_value
from explorer.reading.notes import Notes, shown
from explorer.reading.packed import Packed
from explorer.reading.preamble import preamble_length, turned
from explorer.reading.table import MOST_VALUES, Doubt, NoNumbersError, ReadError, Switch, TooManyError

Rows = Sequence[Row]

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
_FORMAT = re.compile(r"[0-9]+[sdn]")
"""The width and type of a column, as the rdb format gives them below the header."""
_RULE = re.compile(r"[-=_+~─═ ]{2,}")
_LABEL = re.compile(r"^(?:# |data: +)", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    names: Cells
    rows: Rows
    description: str


def _is_rule(cells: Cells) -> bool:
    """A line of dashes. Up to three of them stand for a missing value."""
    texts = [as_text(cell) for cell in cells if cell != ""]
    return all(_RULE.fullmatch(text) or text == "-" for text in texts) and not all(map(is_missing, texts))


def _sifted(source: Iterable[Row], notes: Notes, comments: Packed[Row], gaps: list[int]) -> Iterator[Row]:
    """The rows. Comments, and the empty lines that come just before a row, are added to the two lists."""
    size = empty = pending = 0
    has_begun = False
    for row in source:
        line, cells = row
        if not (filled := len(cells) - cells.count("")):
            pending += 1
            continue
        if pending:
            gaps.append(line - 1)
            empty, pending = empty + pending, 0
        if (size := size + filled) > MOST_VALUES + SURROUNDINGS:
            raise TooManyError
        # A lone # above the first column names it.
        names_a_column = cells[0] == "#" and not has_begun and filled > 1
        if isinstance(cells[0], str) and cells[0][:1].isdigit():
            has_begun = True
            yield row
        elif is_comment(cells[0]) and not names_a_column:
            comments.add([row])
        elif isinstance(cells[0], str) and _RULE.fullmatch(cells[0]) and _is_rule(cells):
            notes.line(line, "a rule")
        else:
            has_begun = True
            yield row
    if empty:
        listed = gaps[:10]
        others = f" and {empty - len(listed)} more" * (empty > len(listed))
        notes.add(gaps[0], f"Line{'s' * (empty > 1)} {', '.join(map(str, listed))}{others}: empty")


def _width(cells: Cells) -> int:
    """Without the empty cells at the end."""
    return next((index + 1 for index in reversed(range(len(cells))) if cells[index] != ""), 0)


def _quoted(cells: Cells) -> str:
    return f"“{shown(' '.join(as_text(cell) for cell in cells[:50]))}”"


class _Body:
    """The shape of the data, from rows spread through the file."""

    def __init__(self, rows: Rows) -> None:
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
                if not is_missing(cell) and not interval(cell):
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

    def is_censored(self, cells: Cells) -> bool:
        """A row of data with no plain number, such as >1000."""
        own = [cell for cell in self._numeric_cells(cells) if not is_missing(cell)]
        return bool(own) and all(map(is_value, own))

    def is_header(self, cells: Cells) -> bool:
        """It may leave the first column, of row numbers, without a name."""
        named = all(index < len(cells) and cells[index] != "" for index in self.numeric if 0 < index < self.width)
        return named and _width(cells) >= self.width and self.has_text(cells)


def _are_years(cells: Cells) -> bool:
    """Two or more, rising, after a name or an empty corner."""
    years = [as_text(cell) for cell in cells[1 : _width(cells)]]
    rising = len(years) > 1 and all(map(_YEAR.fullmatch, years)) and years == sorted(set(years))
    return rising and not is_number(cells[0])


def _heads_by_year(rows: Rows, index: int) -> bool:
    below = [cell for _, cells in rows[index + 1 : index + 4] for cell in cells[1:SAMPLE]]
    return _are_years(rows[index][1]) and bool(below) and not any(_YEAR.fullmatch(as_text(cell)) for cell in below)


def _has_row_names(above: Rows, data: Rows, body: _Body) -> bool:
    """R writes no name above the names or numbers of its rows."""
    if not above or len(above[-1][1]) != body.width - 1 or not all(map(is_text, above[-1][1])):
        return False
    firsts = [as_text(cells[0]) for _, cells in data[:SAMPLE]]
    if len(set(firsts)) < len(firsts) or any(_width(cells) == body.width for _, cells in above[-2:-1]):
        return False
    if all(map(str.isdecimal, firsts)):
        return firsts[:3] == ["1", "2", "3"] or (body.width > 2 and all(first[0] != "0" for first in firsts))
    return not any(map(is_value, firsts)) and body.width - 1 in body.numeric


def _first_data(rows: Rows, body: _Body, gaps: set[int]) -> int:
    start = next((index for index, (_, cells) in enumerate(rows) if body.is_data(cells)), None)
    if start is None:
        start = next((index for index, (_, cells) in enumerate(rows) if body.has_number(cells)), None)
    if start is None or not (body.is_data(rows[start][1]) or body.is_censored(rows[start][1])):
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
    fits = any(all(form.fullmatch(as_text(cell)) for cell in cells) for form in (_UNIT, _FORMAT))
    return fits and not any(map(interval, cells))


def _header(above: Rows, body: _Body, spaced: bool) -> int | None:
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
        rough = any(_ROUGH.fullmatch(as_text(cell)) for cell in cells)
        spoilt = rough or body.has_number(cells) or body.is_censored(cells)
        adjoining = all(body.is_gap(between) for _, between in above[fitting[-2] + 1 : fitting[-1]])
        if not adjoining or not (spoilt or _is_units(cells)):
            break
        fitting.pop()
    return fitting[-1]


def _commented_header(comments: Rows, line: int, width: int) -> Row | None:
    """As in “# x y”, on the line before the data."""
    cells = next((cells for own, cells in comments if own == line - 1), None)
    if cells is None:
        return None
    first = as_text(cells[0]).lstrip("#/% ")
    names = (first, *cells[1:]) if first else cells[1:]
    plain = all(is_text(name) and not re.search("[:=`]", as_text(name)) for name in names)
    return (line - 1, names) if plain and len(names) == width else None


def _without_footer(rows: Rows, body: _Body, spaced: bool, notes: Notes) -> Rows:
    labels = Counter(cells[0] for _, cells in rows[-SAMPLE:])
    while len(rows) > 1:
        line, cells = rows[-1]
        first = next(cell for cell in cells if cell != "")
        if is_summary(first) and (labels[first] <= 1 or 0 in body.numeric):
            notes.line(line, f"a summary, {_quoted(cells)}")
        elif body.is_censored(cells):
            break
        elif (is_text(first) and not body.has_number(cells) and not body.is_gap(cells)) or (
            spaced and is_text(first) and body.has_text(cells)
        ):
            notes.line(line, f"text below the data, {_quoted(cells)}")
        else:
            break
        rows = rows[:-1]
    return rows


def _is_list(rows: Rows, separator: str | None) -> bool:
    """Numbers on one line, or on lines of unequal lengths, rather than a table with a few short rows."""
    if len(rows) > 1 and (separator is None or rows[0][0] != rows[-1][0]):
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
    words = sum(is_text(cell) and not interval(cell) for cell in sample)
    return len(sample) > 1 and not labelled and 2 * words < sum(map(is_value, sample))


def _check_rows(rows: Rows, names: Cells, body: _Body, separator: str | None, gaps: set[int]) -> None:
    """Refuse the rows whose cells cannot be given to columns with confidence."""
    width = len(names) or body.width
    first = rows[0][0]
    for line, cells in rows:
        heads = line - 1 in gaps and line != first and cells != names and body.is_header(cells)
        if heads and sum(map(is_text, cells)) == sum(map(bool, cells)) > 1:
            raise ReadError(f"a second table seems to begin on line {line}: keep one table and remove the other")
        if len(cells) == width or separator is None:
            continue
        if any(map(is_number, cells if separator == "space" else cells[width:])):
            raise ReadError(
                f"line {line} has {len(cells)} cell{'s' * (len(cells) > 1)} where the table has {width}: "
                "mend the line, choose another separator, or skip the lines above the table"
            )


def _note_titles(titles: Rows, notes: Notes) -> None:
    """With a doubt if some of them could be data."""
    first = titles[0][0] if titles else 0
    for line, cells in titles:
        notes.line(line, f"{'a title' if line == first else 'text above the data'}, {_quoted(cells)}")
    counted = [(line, cells[:SAMPLE], sum(map(is_number, cells[:SAMPLE]))) for line, cells in titles[:SURROUNDINGS]]
    bare = [(line, cells) for line, cells, numbers in counted if numbers and not any(map(is_text, cells))]
    if suspect := bare or [(line, cells) for line, cells, numbers in counted if numbers > 1]:
        line, cells = suspect[0]
        text = (
            f"The lines up to {titles[-1][0]} were skipped, though they hold numbers: {_quoted(cells)} on line {line}."
        )
        notes.doubts.append(Doubt(text, (Switch(f"Read from line {line}", {"skip": line - 1}),) if bare else ()))


def _parts(rows: Rows, body: _Body, gaps: set[int], spaced: bool, notes: Notes) -> tuple[Rows, Row | None, Rows]:
    """The titles, the header and the data."""
    start = _first_data(rows, body, gaps)
    above = rows[:start]
    if above and len((last := above[-1])[1]) == body.width + 1 and as_text(last[1][0]).endswith(":"):
        # As in “Data: y x”.
        return above[:-1], (last[0], last[1][1:]), rows[start:]
    if _has_row_names(above, rows[start:], body):
        return above[:-1], (above[-1][0], ("", *above[-1][1])), rows[start:]
    at = _header(above, body, spaced)
    if at is not None and body.width == 1 and body.is_censored(rows[at][1]):
        at = None
    if at is None and _heads_by_year(rows, start):
        at = start
    if at is None:
        # A row with a spoilt or missing value is still a row of data.
        while start and (body.is_gap(cells := rows[start - 1][1]) or body.is_censored(cells) or is_number(cells[0])):
            start -= 1
        return rows[:start], None, rows[start:]
    data = rows[at + 1 :]
    if at + 1 < start and _is_units(data[0][1]):
        notes.line(data[0][0], f"units, {_quoted(data[0][1])}")
        data = data[1:]
    return rows[:at], rows[at], data


def arrange(source: Iterable[Row], separator: str | None, notes: Notes, start_is_given: bool = False) -> Layout:
    """The separator is None for a sheet, where each cell is sure of its column."""
    comments: Packed[Row] = Packed()
    gap_lines: list[int] = []
    rows: Rows = Packed(_sifted(source, notes, comments, gap_lines), lambda row: len(row[1]))
    gaps, spaced = set(gap_lines), separator == "space"
    if spaced and rows and rows[0][1][0] == "#":
        comments.add([rows[0]])
        rows = rows[1:]
    across = turned(rows, spaced)
    length = across[0] if across else 0 if start_is_given else preamble_length(rows)
    preamble, rows = rows[:length], across[1] if across else rows[length:]
    if across:
        gaps, spaced, separator = set(), False, None
    body = _Body(rows)
    titles, header, data = _parts(rows, body, gaps, spaced, notes)
    header = header or _commented_header(comments, data[0][0], body.width)
    data = _without_footer(data, body, spaced, notes)

    names: Sequence[Cell] = ()
    if header is not None:
        names = (_LABEL.sub("", as_text(header[1][0])), *header[1][1:])
    description = "each row taken as a column" if across else f"header on line {header[0]}" if header else "no header"
    if len(names) <= 1 and not (header and separator != "space" and len(data) > 1) and _is_list(data, separator):
        data = Packed((line, (cell,)) for line, cells in data for cell in cells if cell != "")
        description = "a list of values, taken as one column"
    else:
        _check_rows(data, tuple(names), body, separator, gaps)
    _note_titles(Packed(chain(preamble, titles)), notes)
    for line, _ in comments:
        if header is None or line != header[0]:
            notes.line(line, "a comment")
    return Layout(tuple(names), data, description)
