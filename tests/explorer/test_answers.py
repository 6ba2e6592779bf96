"""The calculator's rows, against SciPy."""

from scipy import stats

import engine
from engine.queries.regions import Region
from explorer.text import answers


def test_each_tail_of_t_has_its_own_sigmas():
    rows = {label: rest for label, *rest in answers.point_rows(engine.StudentT(5), 3, 4)}
    p = stats.t(5).sf(3)
    assert rows["P(X > x)"] == [f"{p:.4g}", f"{stats.norm.isf(p):.4g} σ"]
    assert rows["P(|X| > |x|)"] == [f"{2 * p:#.4g}", f"{stats.norm.isf(p):.4g} σ, 2-sided"]
    assert rows["P(X ≤ x)"] == [f"{1 - p:#.4g}", ""]


def test_two_bounds_cut_the_counts_into_three_parts():
    d, rows = stats.poisson(4), answers.pair_rows(engine.Poisson(4), Region("between", 2, 6), 4)
    parts = {
        "P(X < 2)": d.cdf(1),
        "P(X > 6)": d.sf(6),
        "Both tails": d.cdf(1) + d.sf(6),
        "Between them": d.cdf(6) - d.cdf(1),
    }
    assert {label: value for label, value, _ in rows} == {label: f"{p:#.4g}" for label, p in parts.items()}
