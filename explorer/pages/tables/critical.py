"""The tables of tests' critical values."""

from engine import Correlation, Domain, KolmogorovSmirnov, RankSum, SignedRank, StudentizedRange
from engine.parameters import POSITIVE_COUNT
from engine.queries import tables, tables_critical
from engine.queries.tables_critical import SIGNIFICANCE
from explorer.pages.tables.headings import Heading
from explorer.pages.tables.kinds import Cell, Edge, Headings, Kind, Quantile, Settings, by_column, by_row, levels

LARGE_D = 0.9
"""A smaller D cannot be rounded to 1."""


def _sizes(headings: Headings) -> list[int]:
    return [int(each.level) for each in headings]


def _alpha(meaning: str, default: str = "") -> Edge:
    return Edge("α", r"\alpha", meaning, default, SIGNIFICANCE)


def _kolmogorov_row(row: Heading, columns: Headings, _: Settings) -> list[Cell]:
    d = KolmogorovSmirnov(row.value)
    return [x if x < LARGE_D else Quantile(d, x) for x in tables.upper_quantiles(d, levels(columns))]


CRITICAL = {
    "tukey_q": Kind(
        "Tukey’s q",
        "The q with P(Q > q) = {alpha}, for the studentized range Q of k means, "
        "with ν degrees of freedom in the estimate of their variance.",
        Edge("ν", r"\nu", "degrees of freedom", "1..20 24 30 40 60 120 inf", StudentizedRange.df.domain, infinite=True),
        Edge("k", "k", "means compared", "2..10", StudentizedRange.k.domain),
        by_row(lambda df, columns, s: [tables_critical.tukey(k, df.value, s.alpha) for k in _sizes(columns)]),
        alpha=_alpha("the upper tail"),
    ),
    "kolmogorov_d": Kind(
        "Kolmogorov–Smirnov D",
        "The d with P(D > d) = α, for the largest gap D, either way, between the cdf of n draws and the true one. "
        "That must be continuous, and not fitted to the draws.",
        Edge("n", "n", "sample size", "1..20 25..50:5 60..100:10", KolmogorovSmirnov.n.domain),
        _alpha("two-sided level", "0.2 0.1 0.05 0.02 0.01"),
        by_row(_kolmogorov_row),
    ),
    "pearson_r": Kind(
        "Pearson’s correlation r",
        "The c with P(|r| > c) = α, for n pairs of independent normal values: n − 2 degrees of freedom. "
        "For a one-sided test, read at twice its level.",
        Edge("n", "n", "pairs", "3..30 40..100:10", Domain(Correlation.n.domain.low, POSITIVE_COUNT.high, True)),
        _alpha("two-sided level", "0.2 0.1 0.05 0.02 0.01 0.001"),
        by_row(lambda n, columns, _: tables_critical.correlation(int(n.level), levels(columns))),
    ),
    "mann_whitney_u": Kind(
        "Mann–Whitney U",
        "The greatest c with P(U ≤ c) ≤ α/2, for α = {alpha} and no ties. Reject if the smaller of U and mn − U "
        "is at most c. A dash means that no outcome is so rare. For a one-sided test, read at twice its level.",
        Edge("m", "m", "size of one sample", "1..20", RankSum.m.domain),
        Edge("n", "n", "size of the other", "1..20", RankSum.n.domain),
        by_column(lambda n, rows, s: tables_critical.mann_whitney(_sizes(rows), int(n.level), s.alpha)),
        alpha=_alpha("the two-sided level"),
        has_digits=False,
    ),
    "wilcoxon_t": Kind(
        "Wilcoxon’s signed rank T",
        "The greatest c with P(T ≤ c) ≤ α/2, for the sum T of the positive ranks and no ties. Reject if the smaller "
        "of the positive and negative rank sums is at most c. A dash means that no outcome is so rare. "
        "For a one-sided test, read at twice its level.",
        Edge("n", "n", "differences other than zero", "5..30", SignedRank.n.domain),
        _alpha("two-sided level", "0.2 0.1 0.05 0.02 0.01 0.001"),
        lambda rows, columns, _: tables_critical.wilcoxon(_sizes(rows), levels(columns)),
        has_digits=False,
    ),
}
