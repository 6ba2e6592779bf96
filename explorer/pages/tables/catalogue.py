"""Every table and its place in the menu. The percentage points and the confidence limits are declared here."""

import math

from engine import ChiSquare, Domain, Normal
from engine.parameters import COUNT, DEGREES, POSITIVE_COUNT
from engine.queries import tables
from engine.queries.regions import Chance, quantiles
from explorer.pages.tables.critical import CRITICAL
from explorer.pages.tables.cumulative import CUMULATIVE
from explorer.pages.tables.functions import FUNCTIONS
from explorer.pages.tables.headings import LEVEL, Heading
from explorer.pages.tables.kinds import Cell, Edge, Headings, Kind, Quantile, Settings, by_row, levels

DF = Domain(0.01, DEGREES.high)
RADIUS = Domain(0, 1000)
EVENTS = Domain(0, COUNT.high - 1, integer=True)


def _binomial_row(row: Heading, columns: Headings, settings: Settings) -> list[Cell]:
    lower, upper = tables.binomial_limits(int(row.value), settings.trials, levels(columns))
    return [Chance(math.log(p), math.log1p(-p)) if 0 < p < 1 else p for p in lower + upper]


def _family_row(row: Heading, columns: Headings, settings: Settings) -> list[Cell]:
    d, wanted = settings.member(row), levels(columns)
    return [Quantile(d, x, 0 < level < 1) for x, level in zip(quantiles(d, wanted), wanted, strict=True)]


def _df(default: str, infinite: bool = False) -> Edge:
    return Edge("ν", r"\nu", "degrees of freedom", default, DF, infinite)


def _confidence(default: str) -> Edge:
    return Edge("CL", r"\mathrm{CL}", "confidence level", default, LEVEL)


def _level(default: str, meaning: str = "cumulative probability") -> Edge:
    return Edge("p", "p", meaning, default, LEVEL)


_TAILS = Edge("α", r"\alpha", "upper tail", " ".join(f"1e-{power}" for power in range(1, 13)), LEVEL)
_MANY_DF = "1..20 25..50:5 60..100:10 120 150 200..600:100 800 1000"
_DIMENSIONS = Edge("n", "n", "dimensions", "1..20 25 30", POSITIVE_COUNT)

_CLASSICAL = {
    "chi_square": Kind(
        "Percentage points of χ²",
        "The x with P(χ² ≤ x) = p.",
        _df("1..30 40..100:10"),
        _level("0.5 0.8 0.9 0.95 0.975 0.99 0.995 0.999"),
        by_row(lambda row, columns, _: quantiles(ChiSquare(row.value), levels(columns))),
    ),
    "chi_square_extreme": Kind(
        "Far upper tails of χ²",
        "The x with P(χ² > x) = α.",
        _df(_MANY_DF),
        _TAILS,
        by_row(lambda row, columns, _: tables.upper_quantiles(ChiSquare(row.value), levels(columns))),
    ),
    "chi_square_reduced": Kind(
        "Far upper tails of reduced χ²",
        "The x with P(χ²/ν > x) = α.",
        _df(_MANY_DF),
        _TAILS,
        by_row(lambda row, columns, _: tables.reduced_chi_square(row.value, levels(columns))),
    ),
    "t": Kind(
        "Percentage points of Student’s t",
        "The x with P(t ≤ x) = p. With ν = ∞, t is the standard normal.",
        _df("1..30 40..120:10 inf", infinite=True),
        _level("0.6 0.7 0.8 0.9 0.95 0.975 0.99 0.995 0.999 0.9995"),
        by_row(lambda row, columns, _: tables.t_quantiles(row.value, levels(columns))),
    ),
    "f": Kind(
        "Percentage points of F",
        "The x with P(F > x) = {alpha}.",
        Edge("ν₂", r"\nu_2", "denominator degrees of freedom", "1..10 15 20 30 50 100 inf", DF, infinite=True),
        Edge("ν₁", r"\nu_1", "numerator degrees of freedom", "1..5 10 20 50 100 inf", DF, infinite=True),
        by_row(lambda row, columns, s: [tables.f_critical(each.value, row.value, s.alpha) for each in columns]),
        alpha=Edge("α", r"\alpha", "the upper tail", "", LEVEL),
    ),
    "normal_content": Kind(
        "Normal probability content",
        "P(|Z| ≤ z), where z is the row’s value plus the column’s.",
        Edge("z", "z", "standard deviations", "0..3.9:0.1", RADIUS),
        Edge("+", "+", "added to z", "0..0.09:0.01", RADIUS),
        by_row(lambda row, columns, _: tables.ball_content(1, [float(row.level + each.level) for each in columns])),
    ),
    "normal_z": Kind(
        "Normal z-values",
        "The z with P(Z ≤ z) = p, where p is the row’s value plus the column’s.",
        _level("0.5..0.99:0.01"),
        Edge("+", "+", "added to p", "0..0.009:0.001", LEVEL),
        by_row(lambda row, columns, _: quantiles(Normal(), [row.level + each.level for each in columns])),
    ),
    "binomial_limits": Kind(
        "Binomial confidence limits",
        "Exact limits on the chance of success, after k successes in {trials} trials. "
        "Each is one-sided, at the confidence level CL = 1 − α, so a pair covers at least 1 − 2α.",
        Edge("k", "k", "successes", "", COUNT),
        _confidence("0.84134 0.9 0.95 0.99"),
        by_row(_binomial_row),
        halves=("lower", "upper"),
        has_trials=True,
    ),
    "sign_test": Kind(
        "The sign test",
        "The two-sided probability that the rarer of two equally likely signs appears at most k times in n.",
        Edge("n", "n", "signs", "1..20", POSITIVE_COUNT),
        Edge("k", "k", "count of the rarer sign", "0..8", COUNT),
        by_row(
            lambda row, columns, _: [
                tables.sign_test(int(row.value), int(k.value)) if 2 * k.value <= row.value else None for k in columns
            ]
        ),
        missing="",
    ),
    "multinormal_content": Kind(
        "Multinormal probability content",
        "The probability inside the ellipsoid of z standard deviations, in n dimensions.",
        _DIMENSIONS,
        Edge("z", "z", "standard deviations", "1..6", RADIUS),
        by_row(lambda row, columns, _: tables.ball_content(row.value, [each.value for each in columns])),
    ),
    "multinormal_z": Kind(
        "Multinormal z-values",
        "The z whose ellipsoid holds the probability p, in n dimensions. "
        "In one, 1, 2 and 3 σ hold 0.6827, 0.9545 and 0.9973.",
        _DIMENSIONS,
        _level("0.682689492137 0.954499736104 0.997300203937 0.9 0.95 0.99", "content"),
        by_row(lambda row, columns, _: tables.ball_radii(row.value, levels(columns))),
    ),
    "poisson_limits": Kind(
        "Poisson upper limits",
        "The one-sided limit on the mean after n events, with no background, at the confidence level CL = 1 − α.",
        Edge("n", "n", "events observed", "0..20", EVENTS),
        _confidence("0.84134 0.9 0.95 0.99 0.999"),
        by_row(lambda row, columns, _: tables.poisson_upper_limits(int(row.value), levels(columns))),
    ),
    "family": Kind(
        "Quantiles of any family",
        "The least x with P(X ≤ x) ≥ q, for {dist}.",
        _df(""),
        Edge("q", "q", "cumulative probability", "0.001 0.01 0.05 0.25 0.5 0.75 0.95 0.99 0.999", LEVEL),
        by_row(_family_row),
        varies="rows",
    ),
}

KINDS = _CLASSICAL | CUMULATIVE | CRITICAL | {"special": FUNCTIONS["gamma"]}

_GROUPS = {
    "Probabilities": "normal_cdf binomial_cdf poisson_cdf normal_content multinormal_content family_cdf",
    "Percentage points": "normal_z t chi_square f chi_square_extreme chi_square_reduced multinormal_z family",
    "Tests": "tukey_q pearson_r kolmogorov_d mann_whitney_u wilcoxon_t sign_test",
    "Confidence limits": "binomial_limits poisson_limits",
}
MENU = {group: {name: KINDS[name].title for name in names.split()} for group, names in _GROUPS.items()}
MENU["Mathematics"] = {"special": "Special functions"}


def kind_of(table: str, function: str) -> Kind:
    return FUNCTIONS[function] if table == "special" else KINDS[table]
