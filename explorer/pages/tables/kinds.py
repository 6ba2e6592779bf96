"""What declares a table: its words, its default rows and columns, and the engine's function for its cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from engine import Distribution, Domain
from engine.queries.regions import Chance
from explorer.pages.tables.headings import Heading

DASH = "—"


class Quantile(NamedTuple):
    """A value that is shown with regard to the ends of its distribution."""

    d: Distribution
    x: float
    inside: bool = True


Cell = int | float | Decimal | Chance | Quantile | None
Headings = Sequence[Heading]


class Settings(NamedTuple):
    """What a table can depend on besides its row and column."""

    alpha: Fraction
    trials: int
    dist: Distribution
    vary: str
    fixed: tuple[Heading, ...]

    def member(self, heading: Heading) -> Distribution:
        return self.dist.replace(**{self.vary: heading.value})


Line = Callable[[Heading, Headings, Settings], Sequence[Cell]]
Cells = Callable[[Headings, Headings, Settings], Sequence[Sequence[Cell]]]


class Edge(NamedTuple):
    symbol: str
    latex: str
    meaning: str
    default: str
    domain: Domain
    infinite: bool = False


@dataclass(frozen=True)
class Kind:
    title: str
    caption: str
    """With {alpha}, {trials}, {dist} and {fixed} to be filled in."""
    rows: Edge
    columns: Edge
    cells: Cells
    halves: tuple[str, ...] = ()
    """If the columns come twice, what each set is."""
    alpha: Edge | None = None
    """What the key `alpha` is here, if the table has it."""
    has_trials: bool = False
    fixed: Edge | None = None
    """A function's arguments that are the same in every cell."""
    varies: Literal["rows", "columns", ""] = ""
    """For a table of any family, the edge along which a parameter changes."""
    is_cumulative: bool = False
    """Whether its probabilities are shown to a number of decimal places."""
    is_split: bool = False
    """Whether a row gives an argument's first digits, and a column its last."""
    has_digits: bool = True
    """Whole numbers are shown in full."""
    missing: str = DASH
    """What stands in a cell without a value."""


def levels(headings: Headings) -> list[Fraction]:
    return [each.level for each in headings]


def values(headings: Headings) -> list[float]:
    return [each.value for each in headings]


def by_row(line: Line) -> Cells:
    return lambda rows, columns, settings: [line(row, columns, settings) for row in rows]


def by_column(line: Line) -> Cells:
    return lambda rows, columns, settings: list(zip(*(line(each, rows, settings) for each in columns), strict=True))


def by_cell(cell: Callable[..., Cell]) -> Cells:
    """From the exact values of the row, the column and the fixed arguments."""
    return by_row(lambda row, columns, s: [cell(row.level, each.level, *levels(s.fixed)) for each in columns])


def by_sum(line: Callable[[list[Fraction]], Sequence[Cell]]) -> Cells:
    """A column continues its row's digits, so in a negative row it is taken away."""
    return by_row(lambda row, columns, _: line([row.level + row.sign * each.level for each in columns]))


def last_digit(symbol: str) -> Edge:
    return Edge("", "", f"last digit of {symbol}", "0..0.09:0.01", Domain(0, 1000))
