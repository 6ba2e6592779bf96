"""The tables of cumulative probabilities."""

from engine import Domain, Normal, Poisson
from engine.parameters import COUNT, LOCATION, POISSON_MEAN
from engine.queries.tables_cumulative import binomial_cdf, cdf
from explorer.pages.tables.headings import LEVEL
from explorer.pages.tables.kinds import Edge, Kind, by_column, by_sum, last_digit, values

CUMULATIVE = {
    "normal_cdf": Kind(
        "Standard normal Φ(z)",
        "Φ(z) = P(Z ≤ z). The column continues the row’s digits: row 1.9 and column 0.06 give z = 1.96, "
        "and row −1.9 gives −1.96.",
        Edge("z", "z", "standard deviations", "0..3.4:0.1", Domain(-1000, 1000)),
        last_digit("z"),
        by_sum(lambda points: cdf(Normal(), [float(z) for z in points])),
        is_cumulative=True,
        is_split=True,
    ),
    "binomial_cdf": Kind(
        "Cumulative binomial",
        "P(X ≤ k), for the successes X in n = {trials} trials, each with the chance p.",
        Edge("k", "k", "successes", "", COUNT),
        Edge("p", "p", "chance of success", "0.05 0.1 0.2 0.25 0.3..0.9:0.1", LEVEL),
        by_column(lambda p, rows, settings: binomial_cdf(settings.trials, p.level, values(rows))),
        has_trials=True,
        is_cumulative=True,
    ),
    "poisson_cdf": Kind(
        "Cumulative Poisson",
        "P(X ≤ k), for a Poisson count X with the mean μ.",
        Edge("k", "k", "events", "0..20", Domain(0, 2 * COUNT.high, integer=True)),
        Edge("μ", r"\mu", "mean", "0.1 0.5 1..6 8 10", POISSON_MEAN),
        by_column(lambda mean, rows, _: cdf(Poisson(mean.value), values(rows))),
        is_cumulative=True,
    ),
    "family_cdf": Kind(
        "Cumulative table of any family",
        "P(X ≤ x), for {dist}.",
        Edge("x", "x", "values of X", "", LOCATION),
        Edge("", "", "", "", LOCATION),
        by_column(lambda column, rows, settings: cdf(settings.member(column), values(rows))),
        varies="columns",
        is_cumulative=True,
    ),
}
