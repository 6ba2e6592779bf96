"""What each table is: its words, its default rows and columns, and the engine's function for a row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from engine import ChiSquare, Distribution, Domain, Normal
from engine.parameters import COUNT, DEGREES, POSITIVE_COUNT
from engine.queries import tables
from engine.queries.regions import Chance, quantiles
from explorer.pages.tables.headings import LEVEL, Heading

Cell = float | Chance | None
Columns = Sequence[Heading]

DF = Domain(0.01, DEGREES.high)
RADIUS = Domain(0, 1000)
EVENTS = Domain(0, COUNT.high - 1, integer=True)


class Settings(NamedTuple):
    """What a table can depend on besides its row and column."""

    alpha: Fraction
    trials: int
    dist: Distribution
    vary: str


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
    """With {alpha}, {trials} and {dist} to be filled in."""
    rows: Edge
    columns: Edge
    row: Callable[[Heading, Columns, Settings], Sequence[Cell]]
    halves: tuple[str, ...] = ()
    """If the columns come twice, what each set is."""


def _levels(columns: Columns) -> list[Fraction]:
    return [each.level for each in columns]


def _binomial_row(row: Heading, columns: Columns, settings: Settings) -> list[float]:
    lower, upper = tables.binomial_limits(int(row.value), settings.trials, _levels(columns))
    return lower + upper


def _df(default: str, infinite: bool = False) -> Edge:
    return Edge("ν", r"\nu", "degrees of freedom", default, DF, infinite)


def _confidence(default: str) -> Edge:
    return Edge("CL", r"\mathrm{CL}", "confidence level", default, LEVEL)


def _level(default: str, meaning: str = "cumulative probability") -> Edge:
    return Edge("p", "p", meaning, default, LEVEL)


_TAILS = Edge("α", r"\alpha", "upper tail", " ".join(f"1e-{power}" for power in range(1, 13)), LEVEL)
_MANY_DF = "1..20 25..50:5 60..100:10 120 150 200..600:100 800 1000"
_DIMENSIONS = Edge("n", "n", "dimensions", "1..20 25 30", POSITIVE_COUNT)

KINDS = {
    "chi_square": Kind(
        "Percentage points of χ²",
        "The x with P(χ² ≤ x) = p.",
        _df("1..30 40..100:10"),
        _level("0.5 0.8 0.9 0.95 0.975 0.99 0.995 0.999"),
        lambda row, columns, _: quantiles(ChiSquare(row.value), _levels(columns)),
    ),
    "chi_square_extreme": Kind(
        "Far upper tails of χ²",
        "The x with P(χ² > x) = α.",
        _df(_MANY_DF),
        _TAILS,
        lambda row, columns, _: tables.upper_quantiles(ChiSquare(row.value), _levels(columns)),
    ),
    "chi_square_reduced": Kind(
        "Far upper tails of reduced χ²",
        "The x with P(χ²/ν > x) = α.",
        _df(_MANY_DF),
        _TAILS,
        lambda row, columns, _: tables.reduced_chi_square(row.value, _levels(columns)),
    ),
    "t": Kind(
        "Percentage points of Student’s t",
        "The x with P(t ≤ x) = p. With ν = ∞, t is the standard normal.",
        _df("1..30 40..120:10 inf", infinite=True),
        _level("0.6 0.7 0.8 0.9 0.95 0.975 0.99 0.995 0.999 0.9995"),
        lambda row, columns, _: tables.t_quantiles(row.value, _levels(columns)),
    ),
    "f": Kind(
        "Percentage points of F",
        "The x with P(F > x) = {alpha}.",
        Edge("ν₂", r"\nu_2", "denominator degrees of freedom", "1..10 15 20 30 50 100 inf", DF, infinite=True),
        Edge("ν₁", r"\nu_1", "numerator degrees of freedom", "1..5 10 20 50 100 inf", DF, infinite=True),
        lambda row, columns, settings: [tables.f_critical(each.value, row.value, settings.alpha) for each in columns],
    ),
    "normal_content": Kind(
        "Normal probability content",
        "P(|Z| ≤ z), where z is the row’s value plus the column’s.",
        Edge("z", "z", "standard deviations", "0..3.9:0.1", RADIUS),
        Edge("+", "+", "added to z", "0..0.09:0.01", RADIUS),
        lambda row, columns, _: tables.ball_content(1, [float(row.level + each.level) for each in columns]),
    ),
    "normal_z": Kind(
        "Normal z-values",
        "The z with P(Z ≤ z) = p, where p is the row’s value plus the column’s.",
        _level("0.5..0.99:0.01"),
        Edge("+", "+", "added to p", "0..0.009:0.001", LEVEL),
        lambda row, columns, _: quantiles(Normal(), [row.level + each.level for each in columns]),
    ),
    "binomial_limits": Kind(
        "Binomial confidence limits",
        "Exact limits on the chance of success, after k successes in {trials} trials. "
        "Each is one-sided, at the confidence level CL = 1 − α, so a pair covers at least 1 − 2α.",
        Edge("k", "k", "successes", "", COUNT),
        _confidence("0.84134 0.9 0.95 0.99"),
        _binomial_row,
        halves=("lower", "upper"),
    ),
    "sign_test": Kind(
        "The sign test",
        "The two-sided probability that the rarer of two equally likely signs appears at most k times in n.",
        Edge("n", "n", "signs", "1..20", POSITIVE_COUNT),
        Edge("k", "k", "count of the rarer sign", "0..8", COUNT),
        lambda row, columns, _: [
            tables.sign_test(int(row.value), int(k.value)) if 2 * k.value <= row.value else None for k in columns
        ],
    ),
    "multinormal_content": Kind(
        "Multinormal probability content",
        "The probability inside the ellipsoid of z standard deviations, in n dimensions.",
        _DIMENSIONS,
        Edge("z", "z", "standard deviations", "1..6", RADIUS),
        lambda row, columns, _: tables.ball_content(row.value, [each.value for each in columns]),
    ),
    "multinormal_z": Kind(
        "Multinormal z-values",
        "The z whose ellipsoid holds the probability p, in n dimensions. "
        "In one, 1, 2 and 3 σ hold 0.6827, 0.9545 and 0.9973.",
        _DIMENSIONS,
        _level("0.682689492137 0.954499736104 0.997300203937 0.9 0.95 0.99", "content"),
        lambda row, columns, _: tables.ball_radii(row.value, _levels(columns)),
    ),
    "poisson_limits": Kind(
        "Poisson upper limits",
        "The one-sided limit on the mean after n events, with no background, at the confidence level CL = 1 − α.",
        Edge("n", "n", "events observed", "0..20", EVENTS),
        _confidence("0.84134 0.9 0.95 0.99 0.999"),
        lambda row, columns, _: tables.poisson_upper_limits(int(row.value), _levels(columns)),
    ),
    "family": Kind(
        "Quantiles of any family",
        "The least x with P(X ≤ x) ≥ q, for {dist}.",
        _df(""),
        Edge("q", "q", "cumulative probability", "0.001 0.01 0.05 0.25 0.5 0.75 0.95 0.99 0.999", LEVEL),
        lambda row, columns, settings: quantiles(settings.dist.replace(**{settings.vary: row.value}), _levels(columns)),
    ),
}
