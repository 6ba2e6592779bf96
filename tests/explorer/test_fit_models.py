"""Formulas, ranges, classes and censoring, on the fit page and in `ogive fit`."""

import json
import math

import numpy as np
import pytest
from scipy import optimize

from explorer.cli import main
from explorer.pages.fit import likelihood
from explorer.pages.fit.view import FitView
from tests.engine.cases import close
from tests.explorer.pages import open_page
from tests.explorer.test_fit_page import with_data

LIVES = "hours\n120\n340\n>500\n610\n>700\n950\n>1000\n>1000\n"
CLASSES = "length,count\n10-19,4\n20-29,18\n30-39,25\n40-49,10\n50+,3\n"
KICKS = "deaths,count\n0,109\n1,65\n2,22\n3,3\n4,1\n"
WITHOUT_ZERO = optimize.brentq(lambda mu: mu / -math.expm1(-mu) - 122 / 91, 0.1, 2)


@pytest.fixture
def run(tmp_path, capsys):
    def command(text, *options):
        (tmp_path / "data.csv").write_text(text)
        main(["fit", str(tmp_path / "data.csv"), *options])
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in options else printed

    return command


def test_a_range_in_the_command(run):
    found = run(KICKS, "--dist", "poisson", "--range", "1:inf", "--json")
    assert (found["parameters"]["mu"], found["observations"], found["left_out"]) == close((WITHOUT_ZERO, 91, 109), 1e-7)
    assert "leaves out 109 of the 200" in run(KICKS, "--dist", "poisson", "--range", "1:")
    assert run(KICKS, "--dist", "poisson", "--range", "-inf:inf", "--json")["parameters"] == close({"mu": 0.61})


def test_a_formula_in_the_command(run):
    found = run(KICKS, "--dist", "mixture(1, 0, 3, poisson(1))", "--json")
    weight = 1 - 0.61 / WITHOUT_ZERO
    assert found["parameters"] == close({"w1": weight, "x1": 0, "w2": 1 - weight, "mu": WITHOUT_ZERO}, 1e-5)
    assert (found["distribution"], found["fitted"]) == ("formula", ["w1", "mu"])
    assert run(KICKS, "--dist", found["formula"], "--fix", "w1=0", "--json")["parameters"]["mu"] == close(0.61)


def test_the_command_holds_another_sets_parameter(run):
    found = run(KICKS, "--dist", "normal", "--fix", "variance=4", "--json")
    assert (found["parameters"], found["errors"]) == (
        close({"mu": 0.61, "variance": 4}),
        close({"mu": 0.02**0.5}, 1e-6),
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--dist", "poisson", "--range", "3"], "such as 0:10"),
        (["--dist", "poisson", "--range", "3:1"], "greater upper end"),
        (["--dist", "1 + poison(3)"], "did you mean poisson"),
        (["--dist", "2*poisson(3)", "--fix", "k=1"], "only factor, mu"),
        (["--dist", "gamma", "--fix", "scale=1", "--fix", "rate=1"], "one of these sets"),
    ],
)
def test_the_command_names_a_fault(run, capsys, options, message):
    with pytest.raises(SystemExit):
        run(KICKS, *options)
    assert message in capsys.readouterr().err


def test_censored_values_get_no_chi_square(run):
    assert "censored values overlap" in run(LIVES, "--dist", "exponential")
    result = with_data(LIVES, "dist=exponential").result
    assert (result.facts["found"].d.scale, result.facts["tests"]) == (close(5220 / 4, 1e-7), {})
    (title, survival), (_, quantiles) = result.plots[:2]
    assert title.startswith("Kaplan–Meier")
    assert survival.series[0].y == close([7 / 8, 6 / 8, 0.6, 0.4])
    assert list(quantiles.series[0].y) == [120, 340, 610, 950]


def test_classes_are_drawn_as_they_are():
    result = with_data(CLASSES, "dist=normal").result
    title, drawing = result.plots[0]
    assert "3 in open classes not drawn" in title
    assert drawing.series[0].x == close([14.5, 24.5, 34.5, 44.5])
    assert drawing.series[0].y == close(np.array([4, 18, 25, 10]) / 600)
    assert with_data(CLASSES, "dist=poisson").result.plots[0][1].series[0].y == close(drawing.series[0].y)


def test_a_range_on_the_page():
    page = open_page(FitView, "range=1:inf")
    assert page.result.facts["found"].d.mu == close(WITHOUT_ZERO, 1e-7)
    assert "leaves out 109 of the 200" in page.slots()["results"]
    assert page.state.link()["range"] == "1:inf"
    ranked = open_page(FitView, "range=1:inf&tab=rank").result.facts["ranking"]
    assert next(each.d.mu for each in ranked if each.d.id == "poisson") == close(WITHOUT_ZERO, 1e-7)
    page.state.enter("range", "2:1")
    assert (list(page.state.rejected), page.state.range) == (["range"], (1, math.inf))
    page.state.enter("data", "michelson")
    assert page.state.range == ()


def test_a_formula_on_the_page():
    """A plus sign in a link arrives as a space."""
    page = open_page(FitView, "data=michelson&dist=299000 + weibull(9, 800)&hold=shift:299500")
    state = page.state
    assert (state.notes, page.result.facts["found"].fitted) == ((), ("shape", "scale"))
    assert state.link() == {"data": "michelson", "formula": "299000 + weibull(9, 800)", "hold": "shift:299500"}
    state.enter("formula", "weibull(")
    assert "cannot be used" in state.rejected["formula"].message
    state.enter("dist", "normal")
    assert (state.formula, state.hold, state.rejected) == ("", (), {})


def test_the_page_holds_another_sets_parameter():
    page = open_page(FitView, "data=michelson&hold=variance:10000")
    assert page.result.facts["found"].errors == close({"mu": 10}, 1e-6)
    assert "box-hold_variance" in page.slots()["family"]


def test_a_ranking_shows_its_first_results_before_its_last():
    choice = open_page(FitView, "data=michelson").choice
    share, result = likelihood.rank_next(None, choice, False, ())
    assert share < 0.2
    assert result.facts["ranking"][0].d.id == "normal"
    assert result.plots
