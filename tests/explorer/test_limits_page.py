"""The limits page's numbers and pictures, against the handbooks and SciPy."""

import math
import re

import numpy as np
import pytest
from scipy import stats

from engine.inference.propagation import FUNCTIONS
from explorer.page.frames import Input
from explorer.page.jobs import Outcome
from explorer.pages.limits.page import Limits
from explorer.pages.limits.state import METHODS
from explorer.pages.limits.view import LimitsView
from tests.engine.cases import close
from tests.explorer.dragging import axes, check_a_drag, saved
from tests.explorer.from_python import check_keys, check_refusals
from tests.explorer.pages import do, frame, layer, open_page, step
from tests.explorer.test_reactivity import remade

SIX_DIGITS = 5.1e-6


def opened(query):
    page = open_page(LimitsView, query)
    assert page.state.notes == ()
    return page


def numbers(text):
    return [float(each) for each in re.findall(r"-?[\d.]+(?:e-?\d+)?", text)]


def row(page, label):
    return next(numbers(value) for name, value, _ in page.report.rows if name == label)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("observed=2&level=90%25", [5.32232]),
        ("observed=5&background=8&level=0.9", [4.09833]),
        ("observed=0&background=1e6", [math.log(10)]),
        ("tab=bound&measured=-1", [1.14778]),
        ("tab=bound&measured=3&error=2&bound=5", [stats.truncnorm(1, np.inf, 3, 2).ppf(0.9)]),
        ("tab=bound&measured=100", [stats.norm(100).ppf(0.9)]),
        ("tab=binomial&successes=3&trials=10", [0.0872644, 0.606624]),
        ("tab=binomial&successes=0", [0, 1 - 0.05**0.1]),
        ("tab=mean&n=9&mean=4&sd=3&level=0.95", stats.t(8, 4).interval(0.95)),
        ("tab=weighted&values=10+13&errors=1+2", [10.6, 0.8**0.5]),
        ("tab=sigma&sigmas=5&sides=1", [stats.norm.sf(5)]),
        ("tab=sigma&p=1e-200", [stats.norm.isf(0.5e-200)]),
        ("tab=sigma&p=0.9&sides=1", [stats.norm.isf(0.9)]),
    ],
)
def test_answers(query, expected):
    assert numbers(opened(query).report.answer) == close(list(expected), SIX_DIGITS)


def remark(page, label):
    return next(text for name, _, text in page.report.rows if name == label)


def test_the_z_and_variance_intervals():
    page = opened("tab=mean&n=9&mean=4&sd=3&level=0.95")
    assert row(page, "Mean, by z") == close(list(stats.norm(4).interval(0.95)), SIX_DIGITS)
    assert row(page, "Variance") == close(list(72 / stats.chi2(8).ppf([0.975, 0.025])), SIX_DIGITS)


def test_the_curve_is_dashed_where_the_background_is_in_doubt():
    page = opened("observed=5&background=8")
    solid, dashed = layer(page.drawing("other"), 1, "theory")
    assert (bool(solid["dash"]), bool(dashed["dash"]), page.report.warning) == (False, True, "")
    assert stats.poisson.cdf(5, dashed["xs"][0]) == close(0.01)
    do(page, "enter", "background", "14")
    assert "background" in page.report.warning


@pytest.mark.parametrize("query", ["", "observed=5&background=3", "observed=6&background=9"])
def test_no_label_of_a_curve_lies_under_a_marker_or_a_line(query):
    drawing = opened(query).drawing("other")
    leftmost = min(
        min(each["x"] for each in drawing.dots), *(np.nanmin(each["xs"], initial=9) for each in drawing.lines)
    )
    assert max(each["x"] for each in drawing.texts) < leftmost - 0.01 * drawing.x.span


@pytest.mark.parametrize("query", ["tab=weighted", "tab=propagation&function=own"])
def test_named_ticks_ascend_or_bokeh_would_show_only_the_first(query):
    places = list(opened(query).drawing("main").y.ticks())
    assert len(places) > 1
    assert places == sorted(places)


def test_feldman_cousins_stands_beside_the_limit():
    """Their table IV has two decimals."""
    assert [round(each, 2) for each in row(opened("observed=6&background=3"), "Feldman–Cousins")] == [0.15, 8.47]
    assert "not computed" in opened("observed=201").slots()["findings"]


@pytest.mark.parametrize("method", METHODS)
def test_the_misses_are_marked_and_as_many_as_the_coverage_implies(method):
    page = opened(f"tab=coverage&method={method}&size=6&level=0.8")
    [misses], [exact] = row(page, "Misses"), row(page, "Exact coverage")
    assert len(layer(page.drawing("main"), 2, "pin2")) == misses
    assert stats.binomtest(int(misses), 100, 1 - exact).pvalue > 0.001
    assert bool(page.report.warning) == (method in ("wald", "z_with_s"))


def test_exact_coverage():
    held = [k for k in range(21) if (ci := stats.binomtest(k, 20).proportion_ci(0.9)).low <= 0.2 <= ci.high]
    for query, expected in (
        ("method=binomial", stats.binom(20, 0.2).pmf(held).sum()),
        # Only the limits for 0 and 1 event, 2.30 and 3.89, lie below 4.
        ("method=poisson&noise=0&signal=4", stats.poisson(4).sf(1)),
        ("method=z_with_s&size=4", 1 - 2 * stats.t(3).sf(stats.norm.isf(0.05))),
    ):
        assert row(opened(f"tab=coverage&{query}"), "Exact coverage") == close([expected], SIX_DIGITS)


def test_propagation_holds_for_a_product_and_breaks_for_a_reciprocal():
    page = opened("tab=propagation&function=product&rho=0.5")
    assert row(page, "Simulated") == close(row(page, "Second order"), 0.01)
    assert page.report.warning == ""
    page = opened("tab=propagation&sy=0.8")
    assert row(page, "Simulated")[1] > 10 * row(page, "First order")[1]
    assert "pole" in page.report.warning


@pytest.mark.parametrize(
    ("function", "y"), [*((name, "0") for name in FUNCTIONS), ("log", "1e-300"), ("root", "-1e12"), ("exp", "1e12")]
)
def test_no_input_breaks_a_function(function, y):
    assert not re.search(r"\b(nan|inf)\b", opened(f"tab=propagation&function={function}&x=0&y={y}").slots()["findings"])


def test_sigma_and_p_take_turns():
    page = opened("tab=sigma&sigmas=3")
    do(page, "enter", "p", "5%")
    assert page.link() == {"tab": "sigma", "p": "5%"}
    do(page, "enter", "sigmas", "1")
    assert page.link() == {"tab": "sigma", "sigmas": "1"}


def test_a_longer_list_waits_for_its_partner():
    page = opened("tab=weighted&values=1+2&errors=1+1")
    do(page, "enter", "values", "1 2 9")
    assert "values" in page.state.rejected
    do(page, "enter", "errors", "1 1 1")
    assert (page.state.rejected, numbers(page.report.answer)[0]) == ({}, 4)
    assert "scatter" in page.report.warning


@pytest.mark.parametrize("bad", ["trials=2", "successes=11", "values=1+2", "errors=1+2", "values=1&errors=1", "p=0"])
def test_a_conflict_in_a_link_costs_no_other_key(bad):
    page = open_page(LimitsView, f"{bad}&seed=7")
    assert page.state.notes
    assert page.link() == {"seed": "7"}


SLIDERS = {
    "observed=5&background=8": "observed background level",
    "tab=bound": "measured error bound level",
    "tab=binomial": "successes trials level",
    "tab=mean": "n mean sd level",
    "tab=weighted": "level",
    "tab=sigma": "sigmas",
    "tab=coverage&method=wald": "chance size level",
    "tab=coverage&method=poisson": "signal noise level",
    "tab=coverage&method=variance": "size level",
    "tab=propagation&function=ratio": "x sx y sy rho",
}


@pytest.mark.parametrize(("query", "keys"), SLIDERS.items())
def test_the_axes_hold_still_during_a_drag_and_refit_on_release(query, keys):
    for key in keys.split():
        check_a_drag(LimitsView, query, key)


@pytest.mark.parametrize(
    ("query", "key", "value"),
    [("", "tab", "binomial"), ("tab=coverage", "method", "variance"), ("tab=bound&measured=-40", "measured", "1")],
)
def test_no_axis_is_held_for_another_picture(query, key, value):
    page = opened(query)
    do(page, "enter", key, value, live=True)
    assert axes(page) == axes(opened(page.link()))


def test_feldman_cousins_coverage_keeps_its_picture_but_not_its_numbers_while_it_works():
    page = open_page(LimitsView, "tab=coverage&method=feldman_cousins", jobs=False)
    assert page.report.lead == "Working…"
    step(page)
    do(page, "enter", "signal", "5", jobs=False)
    assert (frame(page).wants, row(page, "Promised")) == ({}, [0.9])
    before = saved(page.drawing("other"))["delivered"]
    do(page, "enter", "level", "0.8", jobs=False)
    assert (len(frame(page).wants), page.report.answer, page.report.rows) == (1, "", [])
    assert (saved(page.drawing("other"))["delivered"] == before).all()


def test_the_saved_poisson_plots():
    page = opened("observed=5&background=8")
    k, masses = saved(page.drawing("main"))["no signal"]
    assert masses == close(stats.poisson(8).pmf(k))
    curves = saved(page.drawing("other"))
    assert next(iter(curves)) == "5 seen"
    b, limit, doubtful, _ = curves["5 seen"]
    assert limit == close(stats.gamma(6).isf(0.1 * stats.poisson.cdf(5, b)) - b)
    assert list(doubtful) == list(stats.poisson.cdf(5, b) < 0.01 + 1e-12)


def test_the_saved_belt_and_coverage():
    k, low = saved(opened("tab=binomial").drawing("other"))["exact, lower limit"]
    assert low == close([stats.binomtest(int(each), 10).proportion_ci(0.9).low for each in k])
    n, coverage = saved(opened("tab=coverage&method=z_with_s").drawing("other"))["delivered"]
    assert coverage == close(1 - 2 * stats.t(n - 1).sf(stats.norm.isf(0.05)))
    ends = saved(opened("tab=coverage&method=variance&size=5").drawing("main"))
    ratio = stats.chi2(4).isf(0.05) / stats.chi2(4).ppf(0.05)
    assert ends["upper limit"][1] == close(ratio * ends["lower limit"][1])


def test_what_is_saved_is_neither_clipped_nor_in_drawing_units():
    z, p, logs = saved(opened("tab=sigma&sigmas=100&sides=1").drawing("other"))["one tail"]
    assert p[z < 30] == close(stats.norm.sf(z[z < 30]))
    assert logs == close(stats.norm.logsf(z))
    y, values = saved(opened("tab=propagation&sy=0.8").drawing("main"))["1 / y"]
    assert values == close(1 / y)
    x, heights = saved(opened("tab=mean&n=2").drawing("other"))["χ² on 1 df"]
    assert heights == close(stats.chi2(1).pdf(x))


Z = stats.norm.isf(0.05)
ROWS = {
    "observed=5&background=8": {
        "Upper limit": [stats.gamma(6).isf(0.1 * stats.poisson.cdf(5, 8)) - 8],
        "Ignoring the background": [stats.chi2(12).ppf(0.9) / 2],
        "P(5 or fewer)": [stats.poisson.cdf(5, 8)],
        "P(5 or more)": [stats.poisson.sf(4, 8)],
    },
    "tab=bound&measured=3&error=2&bound=5": {
        "Ignoring the bound": [stats.norm(3, 2).ppf(0.9)],
        "P(this low or lower)": [stats.norm(5, 2).cdf(3)],
    },
    "tab=binomial": {"Estimate": [0.3], "Wald’s interval": stats.norm(0.3, 0.021**0.5).interval(0.9)},
    "tab=mean&n=9&sd=3": {"Standard deviation": np.sqrt(72 / stats.chi2(8).ppf([0.95, 0.05]))},
    "tab=weighted&values=10+13+9&errors=1+2+2": {
        "To quote": [10.33, 0.82],
        "90% interval": stats.norm(31 / 3, 1.5**-0.5).interval(0.9),
        "χ²": [7 / 3],
        "p": [math.exp(-7 / 6)],
        "Scaled error": [(7 / 9) ** 0.5],
    },
    "tab=sigma&sigmas=3": {
        "One tail": [stats.norm.sf(3)],
        "Both tails": [stats.chi2(1).sf(9)],
        "Between them": [stats.chi2(1).cdf(9)],
        "How rare": [1, 1 / stats.chi2(1).sf(9)],
    },
    "tab=propagation&function=difference&sx=3&sy=4&rho=0.5": {"First order": [1, 13**0.5]},
    "tab=propagation&function=square&y=2&sy=0.5": {"First order": [4, 2], "Second order": [4.25, 4.125**0.5]},
}


@pytest.mark.parametrize("query", ROWS)
def test_the_rows(query):
    page = opened(query)
    for label, expected in ROWS[query].items():
        assert row(page, label) == close(list(expected), SIX_DIGITS), label


def test_the_numbers_in_remarks():
    page = opened("tab=mean&n=9&sd=3")
    assert numbers(remark(page, "Mean, by t")) == close([stats.t(8).isf(0.05)], SIX_DIGITS)
    assert numbers(remark(page, "Mean, by z")) == close([Z, 3], SIX_DIGITS)
    limit = stats.truncnorm(1, np.inf, -1).ppf(0.9)
    assert numbers(remark(opened("tab=bound&measured=-2&error=2"), "Upper limit")) == close([limit], SIX_DIGITS)
    assert remark(opened("tab=coverage&method=t&level=0.8"), "Misses") == "20.0 ± 4.0 expected"
    assert remark(opened("tab=weighted"), "χ²") == "on 3 df"


def test_the_numbers_in_titles_and_legends():
    tails = opened("tab=binomial&level=0.95").report.charts[0]
    assert tails.title.endswith("from 3 outwards holds 2.5%")
    ends = stats.binomtest(3, 10).proportion_ci(0.95)
    assert [numbers(text)[0] for _, text in tails.legend] == close(list(ends), SIX_DIGITS)
    assert opened("observed=2&level=0.95").report.charts[0].legend[-1][1] == "2 or fewer: 5%"
    t, chi_square = opened("tab=mean&n=9").report.charts
    assert [each.title.partition("middle ")[2] for each in (t, chi_square)] == ["90% of t on 8 df", "90% of χ² on 8 df"]
    assert [numbers(text)[0] for _, text in t.legend] == close([stats.t(8).isf(0.05), Z], 5.1e-4)
    assert numbers(chi_square.legend[0][1]) == close(list(stats.chi2(8).interval(0.9)), 5.1e-4)


def test_the_saved_bound_and_both_tails():
    curves = saved(opened("tab=bound").drawing("other"))
    x, limit = curves["with the bound"]
    assert limit == close(stats.truncnorm(-x, np.inf, x).ppf(0.9))
    assert curves["ignoring it"][1] == close(stats.norm(x).ppf(0.9))
    z, p = saved(opened("tab=sigma").drawing("other"))["both tails"]
    assert p == close(stats.chi2(1).sf(z**2))


def test_the_simulated_median_of_a_lognormal():
    text = next(
        value for name, value, _ in opened("tab=propagation&function=exp&y=0&sy=1").report.rows if "median" in name
    )
    assert numbers(text) == close([1, math.e - 1, 1 - 1 / math.e], 0.03)
    assert numbers(opened("tab=propagation&function=root&y=1&sy=1").report.warning.partition(" in ")[2][:5]) == close(
        [100 * stats.norm.cdf(-1)], 0.03
    )


@pytest.mark.parametrize(
    ("query", "label", "words"),
    [
        ("observed=0&background=3", "Upper limit", "Bayesian"),
        ("observed=0&background=3", "Feldman–Cousins", "frequentist: ends lower"),
        ("observed=10&background=3", "Feldman–Cousins", "frequentist: ends higher"),
        ("observed=0", "Upper limit", "classical"),
        ("observed=0", "Feldman–Cousins", "frequentist: ends higher"),
        ("tab=bound", "Upper limit", "Bayesian"),
        ("tab=bound&measured=-1.2", "Ignoring the bound", "can be an impossible"),
        ("tab=bound&measured=-1.3", "Ignoring the bound", "here is an impossible"),
        ("tab=binomial", "Exact interval", "covers 90% or more"),
        ("tab=binomial&successes=0", "Wald’s interval", "here has no width"),
        ("tab=binomial", "Wald’s interval", "normal approximation, which often covers less"),
        ("tab=binomial&successes=1", "Wald’s interval", "runs outside"),
    ],
)
def test_limits_that_stand_together_say_what_they_are(query, label, words):
    assert words in remark(opened(query), label)


@pytest.mark.parametrize(
    ("quiet", "warned"),
    [
        # The normal's 1% point is -2.326, and χ² on 1 df has its 5% point at 2.772² / 2.
        ("tab=bound&measured=-2.32", "tab=bound&measured=-2.33"),
        ("tab=weighted&values=0+2.77&errors=1+1", "tab=weighted&values=0+2.78&errors=1+1"),
        # The sd of y² is 2 y σ √(1 + σ²/2y²), and its mean is off by σ/2y of that first-order error.
        ("tab=propagation&function=square&y=2&sy=0.36", "tab=propagation&function=square&y=2&sy=0.44"),
    ],
)
def test_where_warnings_begin(quiet, warned):
    assert [bool(opened(query).report.warning) for query in (quiet, warned)] == [False, True]


@pytest.mark.parametrize("level", [0.9, 0.9999, 0.999999])
def test_a_shortfall_is_not_rounded_up_to_the_promise(level):
    warning = opened(f"tab=coverage&method=z_with_s&size=200&level={level}").report.warning
    shown = float(re.search(r"([\d.]+)%", warning)[1]) / 100
    assert shown < level
    assert shown == close(1 - 2 * stats.t(199).sf(stats.norm.isf((1 - level) / 2)), 1e-4)


def area(page, token, alpha):
    """Of what the first plot fills so."""
    rows = layer(page.drawing("main"), 0, token)
    return sum(np.trapezoid(each["ys"], each["xs"]) for each in rows if each["alpha"] == alpha)


def test_the_shaded_counts_hold_what_the_legend_says():
    """Counts beyond a tail of 1e-5 are not drawn."""
    page, alone = opened("observed=5&background=3"), stats.poisson.cdf(5, 3)
    assert [area(page, token, 0.45) for token in ("reference", "region")] == close([alone, 0.1 * alone], 2e-4)
    page = opened("tab=binomial")
    assert [area(page, token, 0.45) for token in ("pin1", "theory")] == close([0.05, 0.05], 2e-4)


@pytest.mark.parametrize(
    ("query", "plot", "name", "truth"),
    [
        ("tab=weighted", "other", "χ² on 3 df", stats.chi2(3)),
        ("tab=bound&measured=3&error=2", "main", "likelihood", stats.norm(1.5)),
        ("tab=mean&n=9", "main", "t", stats.t(8)),
        ("tab=propagation&function=square&y=2&sy=0.5", "other", "first order", stats.norm(4, 2)),
        ("tab=propagation&function=square&y=2&sy=0.5", "other", "second order", stats.norm(4.25, 4.125**0.5)),
    ],
)
def test_the_densities_that_are_drawn(query, plot, name, truth):
    x, heights = saved(opened(query).drawing(plot))[name][:2]
    assert heights == close(truth.pdf(x))


def test_the_headline_counts_the_intervals_that_hold_the_truth():
    page = opened("tab=coverage&method=t")
    low, high = (saved(page.drawing("main"))[f"{end} limit"][1] for end in ("lower", "upper"))
    assert page.report.answer == f"{((low < 0) & (high > 0)).sum()} of 100 experiments"


def test_the_box_for_p_follows_the_tails():
    for sides in (1, 2):
        assert f'value="{sides * stats.norm.sf(2):#.6g}"' in opened(f"tab=sigma&sides={sides}").slots()["controls"]


def test_only_a_quotient_is_said_to_have_no_moments():
    without = [
        name for name in FUNCTIONS if "do not exist" in remark(opened(f"tab=propagation&function={name}"), "Simulated")
    ]
    assert without == ["ratio", "reciprocal"]


def test_a_belt_that_failed_is_not_said_to_be_under_way():
    page = open_page(LimitsView, "tab=coverage&method=feldman_cousins", jobs=False)
    (want,) = frame(page).wants.values()
    frame(page, Input("outcome", want.name, Outcome(want.arguments, failure="it took too long")))
    assert page.report.lead == "The intervals could not be computed."
    do(page, "act", "retry")
    assert row(page, "Promised") == [0.9]


def test_no_axis_comes_back_from_before_a_blank_plot():
    page = opened("tab=bound&measured=9")
    do(page, "enter", "measured", "-40")
    do(page, "enter", "measured", "-1", live=True)
    assert axes(page) == axes(opened(page.link()))


def test_a_move_renders_only_what_depends_on_it():
    assert remade("/limits", "", "enter", "observed", "3") & {"main", "tabs", "hint"} == {"main"}
    assert not remade("/limits", "", "enter", "trials", "30") & {"main", "other", "verdict", "findings"}


def test_from_python_every_key_is_kept():
    values = {"tab": "mean", "level": 0.95, "observed": 5, "background": 1.5, "measured": 2, "error": 3, "bound": 1}
    values |= {"trials": 40, "successes": 17, "n": 9, "mean": 1.5, "sd": 0.5, "sigmas": 3.5, "sides": 1, "seed": 7}
    values |= {"values": (1, 2, 3, 4), "errors": (1, 1, 2, 2), "method": "wald", "size": 7, "signal": 1, "noise": 2}
    check_keys(Limits, values | {"chance": 0.5, "function": "sum", "x": 1, "sx": 2, "y": 3, "sy": 4, "rho": 0.5})
    bad = {"successes": 11}, {"values": (1, 2)}, {"p": 0}, {"sigmas": None}, {"sigmas": 3, "p": 0.5}, {"level": 0.1}
    check_refusals(Limits, *bad)


def test_from_python_sigma_and_p_take_turns():
    page = Limits(tab="sigma", p=0.01)
    assert (page.p, page.sigmas) == (0.01, close(stats.norm.isf(0.005)))
    page.sides = 1
    assert page.sigmas == close(stats.norm.isf(0.01))
    page.sigmas = 2
    assert (page.p, page.sigmas) == (None, 2)
    page.p = 0.9
    assert page.sigmas is None
    page.p = None
    assert page.sigmas == 0
    with pytest.raises(ValueError, match="only one"):
        Limits(sigmas=3, p=0.5)
