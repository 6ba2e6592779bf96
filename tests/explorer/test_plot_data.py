"""The plots' CSV files and descriptions. Expected numbers come from SciPy, mpmath or exact arithmetic."""

import csv
import io
import math
import pickle
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

import engine
from engine.relations import RELATIONS
from explorer.pages.birthday.view import BirthdayView
from explorer.pages.chi_square.view import ChiSquareView
from explorer.pages.dice.view import DiceView
from explorer.pages.explore.view import ExploreView
from explorer.pages.fit.view import FitView
from explorer.pages.map.view import MapView
from explorer.pages.monte_carlo.view import MonteCarloView
from explorer.pages.multivariate.view import MultivariateView
from explorer.pages.sums.view import SumsView
from explorer.plotting.axes import Axis
from explorer.plotting.drawing import Drawing
from explorer.plotting.plot_csv import as_csv
from explorer.plotting.plot_words import describe
from tests.engine.cases import close
from tests.explorer.pages import drawings, open_page
from tests.explorer.test_fit_page import with_data

ONE_OF_EACH_KIND = {relation.kind: relation for relation in RELATIONS.values()}.values()
LINKS = {
    ExploreView: [
        *(f"dist={family}&curve=hazard&tab=approximations&samples=200" for family in engine.FAMILIES),
        "tab=moments&pins=normal:0:1,poisson:3",
        "tab=moments&mu=1000",
        "dist=lognormal&logx=1&logy=1&curve=survival",
        "dist=exponential&view=-3:-1&samples=0",
        "dist=poisson&mu=1e6",
        "sigma=1e300",
        "view=-1e5:1e5&logy=1&samples=0",
    ],
    MapView: [
        *(f"dist={each.source.id}&relation={each.id}" for each in ONE_OF_EACH_KIND),
        *(f"tab=plane&dist={family}" for family in ("gamma", "cauchy", "binomial")),
    ],
    MultivariateView: ["", "sigma1=0.001&sigma2=1000", "tab=multinormal", "tab=counts", "tab=counts&b=0&c=0&a=10"],
    DiceView: ["", "rolls=0", "rolls=500"],
    BirthdayView: ["", "rooms=30&axes=log", "days=2&people=500"],
    SumsView: ["", "dist=cauchy&versus=median", "dist=poisson&statistic=maximum&versus=variance&repeats=500"],
    MonteCarloView: [
        *(f"tab={tab}&tries={tries}" for tab in ("inverse", "reject", "composition") for tries in (0, 1, 1600)),
        "dist=poisson&tries=50",
        "tab=reject&envelope=fitted",
        "tab=race&size=10000",
        "tab=source",
    ],
    ChiSquareView: ["normal=1&fisher=1&wilson_hilferty=1", "nc=5&fisher=1", "chi2=0", "df=1&chi2=5000"],
    FitView: ["", "data=michelson", "tab=rank", "tab=line", "tab=groups"],
}


def settled(view_type, query):
    page = open_page(view_type, query)
    assert not page.state.notes
    return page


def rows_of(drawing):
    return list(csv.reader(io.StringIO(as_csv(drawing))))


def columns(page, plot, name, *further):
    """x, y and these further columns, of the one series whose name starts so."""
    header, *rows = rows_of(page.drawing(plot))
    rows = [row for row in rows if row[0].startswith(name)]
    assert len({row[0] for row in rows}) == 1
    return [np.array([float(row[index] or "nan") for row in rows]) for index in (1, 2, *map(header.index, further))]


@pytest.mark.parametrize(("view_type", "query"), [(each, query) for each in LINKS for query in LINKS[each]])
def test_every_plot_has_data_and_words(view_type, query):
    drawn = [each for each in drawings(settled(view_type, query)).values() if each.lines or each.areas or each.dots]
    assert drawn
    for drawing in drawn:
        header, *rows = rows_of(drawing)
        assert rows
        assert len(set(header)) == len(header)
        assert all(len(row) == len(header) and "nan" not in row for row in rows)
        words = describe(pickle.loads(pickle.dumps(drawing)))
        assert rows[0][0] in words
        assert not re.search(r"\b(nan|inf|undefined)\b", words)


def _curves():
    gamma, poisson, lognormal = stats.gamma(0.5), stats.poisson(4), stats.lognorm(1)
    on_logs = "dist=lognormal&mu=0&sigma=1&logx=1&logy=1&curve=survival"
    for query, plot, name, truth in [
        ("dist=gamma&shape=0.5", "density", "Gamma (k = 0.5, θ = 1)", gamma.pdf),
        ("dist=gamma&shape=0.5&curve=hazard", "cumulative", "Gamma", lambda x: gamma.pdf(x) / gamma.sf(x)),
        ("pins=poisson:4", "density", "Pinned: Poisson (μ = 4)", poisson.pmf),
        ("dist=poisson&mu=4", "cumulative", "Poisson", poisson.cdf),
        (on_logs, "density", "Log", lognormal.pdf),
        (on_logs, "cumulative", "Log", lognormal.sf),
        ("dist=noncentral_chi_square&df=5&nc=4", "density", "Central", stats.chi2(5).pdf),
        ("dist=exponential&view=-3:-1", "cumulative", "Exponential", np.zeros_like),
    ]:
        yield ExploreView, query, plot, name, truth
    for query, plot, name, truth in [
        ("", "levels", "Chi-square (ν = 10)", stats.chi2(10).sf),
        ("", "reduced", "p-value 1%", lambda df: stats.chi2.isf(0.01, df) / df),
        ("df=10&chi2=20", "ratio", "χ²/ν = 2 (yours)", lambda df: stats.chi2.sf(2 * df, df)),
        ("nc=5", "density", "Noncentral", stats.ncx2(10, 5).pdf),
    ]:
        yield ChiSquareView, query, plot, name, truth
    yield MultivariateView, "", "other", "Density of y given x = 1.5", stats.norm(0.6, 0.8).pdf
    yield MultivariateView, "tab=multinormal", "other", "Inside 2 σ", lambda n: stats.chi2.cdf(4, n)
    yield MapView, "", "other", "From Binomial (n = 5, p = 0.8)", stats.binom(5, 0.8).cdf
    yield MapView, "tab=plane&dist=gamma", "main", "Gamma as k grows", lambda skewness: 1.5 * skewness**2
    yield MonteCarloView, "tries=20", "main", "The latest steps", stats.norm.cdf
    # Of the noncentral chi-square with 5 degrees of freedom and a noncentrality of 4.
    yield MonteCarloView, "tab=composition", "main", "Part 1,", lambda x: 2 * math.exp(-2) * stats.chi2(7).pdf(x)
    yield FitView, "tab=groups", "main", "F", stats.f(4, 95).pdf


@pytest.mark.parametrize(("view_type", "query", "plot", "name", "truth"), list(_curves()))
def test_curves_hold_true_values(view_type, query, plot, name, truth):
    x, y = columns(settled(view_type, query), plot, name)
    assert (np.diff(np.sort(x)) > 0).all()
    with np.errstate(divide="ignore"):
        assert y == close(truth(x), 1e-9)


def test_a_curve_that_leaves_through_the_top_is_not_clipped():
    page = settled(ExploreView, "dist=gamma&shape=0.2")
    x, y = columns(page, "density", "Gamma")
    assert (x[0], y[0]) == (0, math.inf)
    assert y[1] > 1000 * page.drawing("density").y.end
    assert y[1:] == close(stats.gamma(0.2).pdf(x[1:]), 1e-9)


@pytest.mark.parametrize(("plot", "curve"), [("density", "cdf"), ("cumulative", "hazard")])
def test_a_value_below_the_floats_keeps_its_logarithm(plot, curve):
    header, first, *_ = rows_of(settled(ExploreView, f"view=-50:5&logy=1&samples=0&curve={curve}").drawing(plot))
    assert first[1] == "-50"
    assert float(first[header.index("Natural logarithm")]) == close(stats.norm.logpdf(-50), 1e-12)
    assert first[2] == mpmath.nstr(mpmath.npdf(-50), 5)


@pytest.mark.parametrize("query", ["", "&logx=1&logy=1"])
def test_histograms_and_pulls(query):
    page = settled(ExploreView, f"dist=lognormal&mu=0&sigma=1{query}")
    draws = page.scene.binned.sample.sorted
    x, y, low, high, count, expected = columns(page, "density", "2,000 draws", "From", "To", "Count", "Expected")
    assert count.tolist() == np.histogram(draws, [*low, high[-1]])[0].tolist()
    assert x == close((low + high) / 2, 1e-15)
    assert y == close(count / 2000 / (high - low), 1e-14)
    assert expected == close(2000 * (stats.lognorm(1).sf(low) - stats.lognorm(1).sf(high)), 1e-9)
    _, pulls, count, expected = columns(page, "pulls", "Pulls", "Count", "Expected")
    assert pulls == close((count - expected) / stats.binom(2000, expected / 2000).std(), 1e-9)
    x, y = columns(page, "cumulative", "Share of 2,000 draws")
    assert y.tolist() == [(draws <= each).sum() / 2000 for each in x]


def test_the_tabs_of_explore():
    t, real = columns(settled(ExploreView, "tab=moments&mu=1"), "extra", "Real part")
    assert real == pytest.approx(np.cos(t) * np.exp(-t * t / 2), abs=6e-10)
    x, error = columns(settled(ExploreView, "dist=poisson&mu=4&tab=approximations"), "extra", "Normal")
    exact, normal = stats.poisson(4), stats.norm(3.5, 2)
    ratio = np.where(exact.cdf(x) < 0.5, normal.cdf(x) / exact.cdf(x), normal.sf(x) / exact.sf(x))
    assert error == close(abs(ratio - 1), 1e-9)


def test_marginals_are_not_scaled_to_their_margin():
    page = settled(MultivariateView, "")
    x, y, density = columns(page, "main", "Marginal density of y", "Density")
    assert np.isnan(x).all()
    assert density == close(stats.norm.pdf(y), 1e-12)
    x, y = columns(page, "main", "2 σ")
    assert ((x / 1.5) ** 2 - 1.2 * x / 1.5 * y + y**2) / 0.64 == close(np.full(x.size, 4), 1e-12)


def test_counts_in_three_categories():
    header, *rows = rows_of(settled(MultivariateView, "tab=counts").drawing("other"))
    assert header == ["Series", "Outcome", "Probability", "A", "B", "C"]
    assert len(rows) == 66
    ways = [math.prod(map(math.comb, (8, 6, 4), map(int, row[3:]))) for row in rows]
    assert [float(row[2]) for row in rows] == close([each / math.comb(18, 10) for each in ways], 1e-12)


def test_birthdays_and_dice():
    people, shared = columns(settled(BirthdayView, ""), "curves", "Two share")
    assert shared == close([float(1 - Fraction(math.perm(365, int(n)), 365 ** int(n))) for n in people], 1e-9)
    page = settled(DiceView, "counts=4 1 0 0 0 0")
    assert columns(page, "observed", "Observed")[1].tolist() == [4, 1, 0, 0, 0, 0]
    assert columns(page, "observed", "Expected")[1] == close([5 / 6] * 6, 1e-14)


@pytest.mark.parametrize(
    ("family", "law"), [("exponential", stats.gamma(5, scale=0.2)), ("normal", stats.norm(0, 0.2**0.5))]
)
def test_a_law_is_averaged_over_its_bins(family, law):
    _, y, low, high = columns(settled(SumsView, f"dist={family}&size=5"), "distribution", "Exact law", "From", "To")
    assert y == close((law.cdf(high) - law.cdf(low)) / (high - low), 1e-8)


def test_a_fit_gives_the_data_back():
    page = settled(FitView, "")
    deaths, share, count = columns(page, "main", "200 observations", "Count")
    assert dict(zip(deaths[count > 0], count[count > 0], strict=True)) == {0: 109, 1: 65, 2: 22, 3: 3, 4: 1}
    assert share.tolist() == (count / 200).tolist()
    mu, drop = columns(page, "third", "Profile")
    assert drop == pytest.approx(122 * np.log(mu / 0.61) - 200 * (mu - 0.61), abs=1e-8)


def test_a_column_named_like_a_formula_stays_text():
    page = with_data("=1+1,@SUM(A1)\n1,-2\n2,-4.5\n3,-6", "tab=line")
    header, *rows = rows_of(page.drawing("main"))
    assert header[1:3] == ["'=1+1", "'@SUM(A1)"]
    assert [row[1:3] for row in rows[:3]] == [["1", "-2"], ["2", "-4.5"], ["3", "-6"]]


def test_the_file_of_a_made_up_drawing():
    drawing = Drawing(Axis(0, 1), Axis(0, 1), "Count", "y")
    drawing.record("gaps", [1, 2, 3], [-0.0, np.nan, np.inf])
    drawing.record("tiny", [1, 2], [-1e12, -np.inf], {"Count": 7}, logs=True, main=True)
    assert as_csv(drawing).splitlines() == [
        "Series,Count,y,Count (2),Natural logarithm",
        "tiny,1,,7,-1000000000000",
        "tiny,2,0,7,-inf",
        "gaps,1,0,,",
        "gaps,3,inf,,",
    ]


@pytest.mark.parametrize(
    ("x", "y", "options", "words"),
    [
        ([0, 1], [0.5, 0.99999], {}, "A rises from 0.5 at 0 to just under 1 at 1."),
        ([0, 1, 2], [np.inf, np.nan, 0.25], {}, "A falls from infinity at 0 to 0.25 at 2."),
        ([0, 1, 2], [0.3, 0.1 + 0.2, 0.3], {}, "A stays at 0.3."),
        ([0, 0.5, 2], [1, 3, 2], {}, "A rises from 1 at 0 to about 3 near 0.5, then falls to 2 at 2."),
        ([0, 1, 2, 3], [1, 3, 3, 2], {}, "A rises from 1 at 0 to 3 at 1 and 2, then falls to 2 at 3."),
        (
            [0, 1, 2, 3],
            [2, 5, 1, 3],
            {},
            "A goes up and down: of its 4 points the highest is 5 at 1, the lowest 1 at 2, and the last 3 at 3.",
        ),
        ([2001.25, 2001.75], [1, 2], {}, "A rises from 1 at 2001.25 to 2 at 2001.75."),
        ([0, 1], [0, -1000], {"logs": True}, "A falls from 1 at 0 to 5.08e-435 at 1."),
        (["red", "green", "blue"], [1, 4, 1], {}, "A: y ranges from 1 for red (and 1 more) to 4 for green."),
        ([1, 2], [7, 4], {"form": "categories"}, "A: y ranges from 4 for x 2 to 7 for x 1."),
        (
            [1, 2, 3],
            [1, 3, 2],
            {"form": "cloud"},
            "A: 3 points, with x from 1 to 3 and y from 1 to 3. Their correlation is 0.50.",
        ),
        (
            [2, 0, -2, 0],
            [-3, 1, 3, -1],
            {"form": "outline"},
            "A: a closed curve that slopes downwards, with x from about -2 to about 2 and y from about -3 to about 3.",
        ),
        ([3, 1], [5, 2], {"form": "path"}, "A runs from x 3, y 5 to x 1, y 2."),
        (np.nan, [0, 1], {"form": "margin", "further": {"f": [4, 2]}}, "A, along y, falls from 4 at 0 to 2 at 1."),
        ([1, 2], np.nan, {}, "A: no values to show."),
    ],
)
def test_the_words_for_a_series(x, y, options, words):
    drawing = Drawing.blank()
    drawing.record("A", x, y, **options)
    assert describe(drawing) == words


def test_the_words_for_axes_bins_and_further_series():
    drawing = Drawing(Axis(0.4, 9.6, whole=True), Axis(-3, 0, log=True), "Days", "Share")
    drawing.record_bins("A", np.array([0.0, 2, 4, 6]), np.array([1, 3, np.nan]))
    for name in "BCDEF":
        drawing.record(name, 1, 2)
    assert describe(drawing) == (
        "Share against Days, from 1 to 9. The vertical axis is logarithmic. "
        "A: 2 bins from 0 to 4. The highest is 3, in the bin from 2 to 4. "
        "B: 2 at 1. C: 2 at 1. D: 2 at 1. The CSV file also has: E; F."
    )


def test_a_plot_without_data_says_why():
    assert describe(settled(MultivariateView, "tab=counts&draws=30").drawing("other")).endswith("has too few balls.")


def test_the_tooltip_keeps_the_digits_of_a_match_that_is_all_but_certain():
    readout = open_page(BirthdayView, "people=150").drawing("curves").readout
    (log_shared,) = readout["some"][readout["x"] == 150]
    assert -math.expm1(log_shared) == close(math.perm(365, 150) / 365**150)
