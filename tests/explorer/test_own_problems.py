"""Homework as the textbook gives it: other parameters, formulas, tables and solving, from links and from controls."""

import html
import itertools
import math
import re
from collections import Counter
from urllib.parse import parse_qsl

import pytest
from scipy import optimize, stats

import engine
import ogive
from engine.forms import forms_of
from explorer.page import editing
from explorer.page.component import view_of
from explorer.page.distribution import DistributionState, names_in_any_form
from explorer.page.links import query_string
from explorer.pages.dice.view import DiceView
from explorer.pages.explore.view import ExploreView
from explorer.pages.sums.view import SumsView
from explorer.serving.server import PAGES
from explorer.text import tables
from explorer.text.parsing import InputError
from tests.engine.cases import close
from tests.explorer.pages import do, open_page

STEPS = [name for steps in editing.STEPS.values() for name in steps]


def opened(query):
    return open_page(ExploreView, query)


def words(page, *slots):
    """With what stands in the boxes."""
    text = " ".join(page.slots()[name] for name in slots)
    text = re.sub(r'<input[^>]*type="text"[^>]*value="([^"]*)"[^>]*>', r" \1 ", text)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", text)).split())


def chance(page):
    return math.exp(page.region.chance(page.state.dist).log)


def reopened(page):
    again = open_page(type(page), query_string(page.link()))
    assert again.state.notes == ()
    return again


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ("dist=normal&mu=170&variance=64&region=between&x=160&x2=180", "0.788700"),
        ("dist=exponential&rate=0.2&x=5", "0.367879"),
        ("dist=normal&mu=5&x=10&prob=0.05&solve=sigma", "σ = 3.03978"),
        ("dist=noncentral_t&df=20&x=2.5&prob=0.025&solve=nc", "δ = 0.367314"),
        ("dist=studentized_range&k=3&df=10&prob=0.05", "3.87678"),
        ("dist=kolmogorov_smirnov&n=10&prob=0.05", "0.409246"),
        ("formula=sum(discrete_uniform(1,6),2)&x=10", "0.166667"),
        ("formula=truncate(normal(1,1),0,inf)", "Mean 1.28760"),
        ("formula=density(x^2,0,2)&x=1", "0.875"),
        ("formula=normal(0,3)+normal(1,4)&x=6", "0.158655"),
        ("formula=3+2*exponential(1)&x=5", "0.367879"),
        ("dist=normal&mu=sqrt(64)&sigma=pi/2&x=8", "0.5"),
    ],
)
def test_a_link_shows_its_answer_and_comes_back_the_same(query, shown):
    page = opened(query)
    assert page.state.notes == ()
    for each in (page, reopened(page)):
        assert f" {shown} " in words(each, "calculator", "summary")


def test_a_parameter_is_no_key_of_a_page_that_takes_it():
    views = [view_of(page) for page in PAGES.values()]
    for view, family in itertools.product(views, engine.FAMILIES.values()):
        if issubclass(view.state_type, DistributionState):
            for key in set(names_in_any_form(family)) & {*view.state_type.fields(), "form"}:
                value = family.__signature__.parameters[key].default * 1.5
                state = open_page(view, f"table=family&dist={family.id}&{key}={value}", jobs=False).state
                assert (state.notes, state.dist.values[key]) == ((), value)
                state.enter(key, str(2 * value))
                assert (state.dist.values[key], state.link()[key]) == (2 * value, state.text(key))


# Given by


@pytest.mark.parametrize("family", [each for each in engine.FAMILIES.values() if forms_of(each)[1:]], ids=str)
def test_another_form_keeps_the_distribution_and_brings_its_sliders_and_formula(family):
    page = opened(f"dist={family.id}&samples=0")
    for index, form in reversed(list(enumerate(forms_of(family)))):
        do(page, "enter", "form", str(index))
        assert page.state.rejected == {}
        assert page.state.dist.values == close(family().values)
        assert re.findall(r'data-slide="(\w+)"', page.slots()["parameters"]) == list(form.names)
        assert form.formula in html.unescape(page.slots()["formula"])
        assert list(reopened(page).link()) == ["dist", *form.names, "samples"]


def test_a_slider_of_another_form_holds_that_forms_other_values():
    page = opened("dist=gamma&mean=6&sd=2")
    do(page, "enter", "sd", "3")
    assert page.state.dist.values == close({"shape": 4, "scale": 1.5})
    do(page, "enter", "sd", "-1")
    assert (page.link()["sd"], page.link()["mean"], list(page.state.rejected)) == ("3", "6", ["sd"])


def test_two_forms_in_one_link_get_a_note():
    state = opened("dist=normal&sigma=2&variance=9").state
    assert state.dist == engine.Normal(0, 2)
    assert state.notes[0].startswith("variance = “9” is not allowed")


@pytest.mark.parametrize("route", ["/sums", "/monte-carlo", "/map", "/tables"])
def test_other_pages_take_other_parameters(route):
    state = open_page(view_of(PAGES[route]), "dist=gamma&shape=2&rate=4", jobs=False).state
    assert (state.notes, state.dist) == ((), engine.Gamma(2, 0.25))


def test_the_geometric_counts_failures_and_back():
    page = opened("dist=geometric&p=0.2&x=0&region=lower")
    do(page, "act", "recount", "1")
    assert chance(page) == close(0.2)
    assert re.search('id="other-count"[^>]*checked', page.slots()["parameters"])
    do(page, "act", "recount", "0")
    assert (page.link()["dist"], page.state.dist) == ("geometric", engine.Geometric(0.2))


# Modify


@pytest.mark.parametrize("start", ["dist=exponential&rate=2", "dist=poisson&mu=3", "dist=table", "dist=density"])
@pytest.mark.parametrize("step", STEPS)
def test_each_button_gives_a_formula_that_can_be_undone_or_says_why_not(start, step):
    page = opened(f"{start}&samples=0")
    before = page.state.given
    do(page, "act", "modify", step)
    if page.state.rejected:
        assert step in ("log", "reciprocal")
        assert before.d.discrete
        assert page.state.given == before
        assert "That cannot be done here" in words(page, "refusal", "parameters")
        return
    assert before.text in page.state.formula
    assert reopened(page).state.dist == page.state.dist != before.d
    do(page, "act", "unmodify")
    assert page.state.given == before


def test_a_formulas_numbers_and_families_follow_their_controls():
    page = opened("formula=normal(0, 1) %2B uniform(0, 1)")
    do(page, "enter", "family1", "exponential")
    do(page, "enter", "number3", "sqrt(16)")
    do(page, "enter", "number1", "-2")
    assert page.link()["formula"] == "normal(-2, 1) + exponential(4)"
    assert (page.state.dist.mean(), page.state.dist.var()) == close((2, 17))
    do(page, "slide", "number2", 10**6, live=True)
    assert page.state.given.values["number2"] == page.state.sliders["number2"].high


def test_a_number_that_does_not_fit_changes_nothing():
    page = opened("formula=truncate(normal(0, 1), -1, 1)")
    do(page, "enter", "number3", "2")
    assert page.state.formula == "truncate(normal(0, 1), -1, 1)"
    assert "does not fit" in page.state.rejected["number3"].message
    do(page, "enter", "number4", "5")
    assert (page.state.dist.support, page.state.rejected) == ((2, 5), {})


def test_a_bad_formula_stays_in_its_box_as_text():
    page = opened("dist=gamma")
    do(page, "enter", "formula", "gama(2) </textarea><b>")
    assert page.state.dist == engine.Gamma()
    assert "gama(2) &lt;/textarea&gt;&lt;b&gt;" in page.slots()["typing"]
    assert "<b>" not in page.slots()["refusal"]
    assert "did you mean gamma" in opened("formula=gama(2)").state.notes[0]


def test_a_title_with_brackets_is_no_formula():
    bracketed = [family for family in engine.FAMILIES.values() if "(" in family.title]
    assert [type(opened({"dist": family.title}).state.dist) for family in bracketed] == bracketed != []


def test_a_formula_that_is_only_a_family_opens_that_family():
    assert opened("formula=gamma(shape=2, rate=4)").link() == {"dist": "gamma", "shape": "2", "rate": "4"}


def test_the_page_says_what_it_knows_of_a_formula():
    assert "exactly Normal (μ = 1, σ = 5)" in words(opened("formula=normal(0,3)+normal(1,4)"), "parameters")
    assert "c = 0.375." in words(opened("dist=density"), "parameters")
    assert "add up to 0.9," in words(opened("formula=table([1,2],[0.5,0.4])"), "parameters")


def test_a_density_is_edited_in_its_boxes():
    page = opened("dist=density&x=1")
    do(page, "enter", "density", "x*exp(-x)")
    do(page, "enter", "to", "inf")
    assert chance(page) == close(2 / math.e)
    do(page, "enter", "from", "-1")
    assert "negative" in page.state.rejected["from"].message


@pytest.mark.parametrize(
    ("typed", "mean"),
    [
        ("cx(2-x)", 1),
        ("f(x) = k x^2 (2 - x)", 1.2),
        ("c", 1),
        ("C/(1+x)", 2 / math.log(3) - 1),
        ("k*e^(-2x)", 0.5 - 2 / math.expm1(4)),
        ("x e^(-x)", (2 - 10 / math.e**2) / (1 - 3 / math.e**2)),
        ("cosh(x)", 2 - (math.cosh(2) - 1) / math.sinh(2)),
    ],
)
def test_a_density_is_read_as_the_textbook_prints_it(typed, mean):
    page = opened("dist=density&samples=0")
    do(page, "enter", "density", typed)
    assert (page.state.rejected, page.state.dist.mean()) == ({}, close(mean))


@pytest.mark.parametrize("typed", ["cx + 1", "c - x", "c/x - 1/2", "1/2 x"])
def test_what_could_mean_another_density_is_refused(typed):
    page = opened("dist=density&samples=0")
    do(page, "enter", "density", typed)
    assert page.state.rejected["density"].typed == typed


@pytest.mark.parametrize("keys", list(itertools.permutations(["density", "from", "to"])), ids=" ".join)
def test_a_density_waits_for_its_range(keys):
    page = opened("dist=density&samples=0")
    for key in keys:
        do(page, "enter", key, {"density": "(x-3)(4-x)^3", "from": "3", "to": "4"}[key])
    assert (page.state.rejected, page.state.dist.mean()) == ({}, close(3 + 1 / 3))


def test_two_shares_of_a_mixture_keep_adding_up_to_one():
    page = opened("formula=mixture(0.5, uniform(0, 1), 0.5, uniform(1, 2))&x=1&samples=0")
    do(page, "enter", "number1", "0.9")
    assert page.state.formula == "mixture(0.9, uniform(0, 1), 0.1, uniform(1, 2))"
    do(page, "enter", "number4", "1/3")
    assert (page.state.text("number4"), chance(page)) == ("1/3", close(1 / 3))
    do(page, "enter", "solve", "number1")
    do(page, "enter", "prob", "0.25")
    assert page.state.given.values["number1"] == close(0.75)
    page = opened("formula=mixture(1, uniform(0, 1), 1, uniform(1, 2))&x=1&samples=0")
    do(page, "enter", "number1", "3")
    assert chance(page) == close(0.25)


def test_a_factor_stands_under_the_family_that_it_multiplies():
    page = opened("formula=max(2*normal(0, 1) %2B 3*uniform(0, 1), 4)&samples=0")
    titles = [group.title for group in editing.groups(page.state.given)]
    assert titles == ["Normal", "Shift and scale", "Uniform", "Shift and scale", "Maximum"]
    assert "Solve for μ and σ" in words(page, "calculator")


@pytest.mark.parametrize(("ends", "event"), [("1,inf", "X ≥ 1"), ("-inf,5", "X ≤ 5"), ("2,6", "2 ≤ X ≤ 6")])
def test_a_cut_says_that_it_keeps_its_ends(ends, event):
    assert f"given that {event}." in words(opened(f"formula=truncate(poisson(3),{ends})&samples=0"), "parameters")


@pytest.mark.parametrize(
    ("query", "critical"),
    [("prob=0.1", "0, with 0.0625"), ("prob=0.1&strict=1", "1, with 0.0625"), ("prob=5/16", ""), ("prob=0.05", "")],
)
def test_a_lower_tail_that_passes_the_level_names_the_critical_value(query, critical):
    shown = words(opened(f"dist=binomial&n=4&p=0.5&region=lower&{query}"), "calculator").replace(" ,", ",")
    assert f"critical value is {critical}" in shown if critical else "critical" not in shown


def test_formulas_are_pinned_downloaded_and_summed():
    page = opened("formula=max(uniform(0, 1), 3)&samples=10")
    do(page, "act", "pin")
    do(page, "enter", "formula", "normal(0, 1) + exponential(2)")
    do(page, "act", "pin")
    do(page, "enter", "dist", "chi")
    do(page, "act", "pin")
    assert [pin.mean() for pin in reopened(page).state.pins] == close([0.75, 2, engine.Chi().mean()])
    link = dict(parse_qsl(opened("dist=table&samples=10").download_url.partition("?")[2]))
    assert set(open_page(ExploreView, link).download("sample.csv").text.split()) <= set("x0123")
    sums = open_page(SumsView, "formula=truncate(normal(0, 1), 0, inf)&size=4")
    assert sums.studies[0].limit.std() == close(math.sqrt((1 - 2 / math.pi) / 4))


@pytest.mark.parametrize(
    "text",
    [
        "1\t0.2\n2.5\t0.8\n",
        "x\tP(X = x)\r\n1\t20%\r\n2.5\t80%\r\n",
        "1 0.2\n2.5 0.8",
        "1, 0.2\n2.5, 0.8",
        "value,weight\n1,0.2\n2.5,0.8",
        "1;0,2\n2,5;0,8",
        "1 0,2\n2,5 0,8",
        "x\t1\t2.5\nP(X = x)\t1/5\t4/5",
        "x 1 2.5\nP(X = x) 0.2 0.8",
        "1\t2.5\t7\n1\t4\t0",
        "| x | p |\n| $1 | 1 |\n| $2.50 | 4 |",
        "1\n2.5\n2.5\n2.5\n2.5",
        "1 2.5 2.5 2.5 2.5",
    ],
)
def test_a_table_is_read_as_people_write_it(text):
    d = engine.parse(tables.as_formula(text))
    assert d.pdf([1, 2.5]).tolist() == close([0.2, 0.8])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("x\tp", "empty"),
        ("1 2\n3\n4 5", "“3” has 1 cell"),
        ("1 2 3\n4 5 6\n7 8 9", "has 3 cells"),
        ("1 2 3\n0.5 0.5", "3 values, but the second has 2"),
        ("1 0.5\n2 half\n3 0.1", "“half” is not a number"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        tables.as_formula(text)


# Solve for


def test_the_unknown_follows_the_other_controls():
    page = opened("dist=normal&mu=5&x=10&prob=0.05&solve=sigma")
    do(page, "enter", "mu", "4")
    do(page, "enter", "prob", "1e-20")
    do(page, "enter", "x", "12")
    assert page.state.dist.sigma == close(8 / stats.norm.isf(1e-20))
    do(page, "enter", "sigma", "8")
    assert (page.state.solve, chance(page)) == ("", close(stats.norm.sf(1)))


def test_the_menu_starts_from_the_picture():
    page = opened("dist=gamma&shape=3&scale=2")
    for unknowns in ("scale", "shape,scale", "shape", ""):
        do(page, "enter", "solve", unknowns)
        assert page.state.rejected == {}
        assert page.state.dist.values == close({"shape": 3, "scale": 2}, 1e-4)


def test_an_unknown_of_another_form_or_of_a_formula():
    assert opened("dist=exponential&x=5&prob=0.5&solve=rate").state.given.values == close({"rate": math.log(2) / 5})
    page = opened("formula=max(uniform(0, 1), 4)&region=lower&x=1&prob=0.0625&solve=number2")
    assert page.state.dist.support == close((0, 2))


def test_two_solutions_are_both_offered():
    page = opened("dist=normal&region=between&x=1&x2=2&prob=0.1&solve=sigma")
    assert "There are 2 solutions" in words(page, "calculator")
    for index, ends in enumerate([(0.1, 1.5), (1.5, 20)]):
        do(page, "act", "root", str(index))
        root = optimize.brentq(lambda s: stats.norm.sf(1 / s) - stats.norm.sf(2 / s) - 0.1, *ends, xtol=1e-14)
        assert page.state.dist.sigma == close(root) == reopened(page).state.dist.sigma


def test_no_solution_is_said_and_no_equation_is_claimed():
    shown = words(opened("dist=normal&mu=5&x=10&prob=0.7&solve=sigma"), "calculator")
    assert "no solution: whatever σ is, the probability stays between 0 and 0.5." in shown
    assert ") ≠ 0.7" in shown
    shown = words(opened("solve=mu,sigma&x=5&prob=0.9&x2=7&prob2=0.1"), "calculator")
    assert "no solution: more of the probability must lie below the greater x" in shown


def test_a_whole_unknown_is_the_first_that_passes():
    page = opened("dist=binomial&p=0.1&x=1&prob=0.95&solve=n")
    assert page.state.dist.n == math.ceil(math.log(0.05) / math.log(0.9))
    assert f"first that passes it, with {1 - 0.9**29:.6f}" in words(page, "calculator")
    assert ") ≥ 0.95" in words(page, "calculator")
    assert ") ≤ 0.05" in words(opened("dist=binomial&p=0.1&region=lower&x=0&prob=0.05&solve=n"), "calculator")


def test_two_quantiles_give_two_parameters():
    page = opened("dist=normal&solve=mu,sigma&region=outside&x=50&prob=0.1&x2=80&prob2=0.05")
    sigma = 30 / (stats.norm.isf(0.05) - stats.norm.ppf(0.1))
    assert reopened(page).state.dist.values == close({"mu": 50 - sigma * stats.norm.ppf(0.1), "sigma": sigma})


@pytest.mark.parametrize("query", ["solve=df", "solve=mu,mu", "solve=mu&prob=1&x=0", "dist=binomial&solve=n,p"])
def test_what_cannot_be_solved_for_gets_a_note(query):
    state = opened(query).state
    assert (len(state.notes), state.solve) == (1, "")


# From Python


def test_a_formula_and_its_distribution_follow_each_other():
    page = ogive.pages.Explore(dist=ogive.parse("max(uniform(0, 1), 3)"))
    assert page.formula == "max(uniform(0, 1), 3)"
    page.formula = "1 + poisson(2)"
    assert page.dist.mean() == close(3)
    with pytest.raises(ValueError, match="gama"):
        page.formula = "gama(2)"
    page.dist = ogive.Gamma(shape=2, rate=4)
    assert (page.formula, page._driver.view.state.dist) == ("", engine.Gamma(2, 0.25))
    page.dist = abs(ogive.Normal())
    assert page._driver.view.state.formula == page.formula == "abs(normal(0, 1))"


def test_solving_from_python():
    together = ogive.pages.Explore()
    together.param.update(dist=ogive.Normal(5, 1), x=10, prob=0.05, solve="sigma")
    for page in (ogive.pages.Explore(dist=ogive.Normal(5, 1), x=10, prob=0.05, solve="sigma"), together):
        assert page.dist.sigma == close(5 / stats.norm.isf(0.05))
        page.x = 15
        assert page.dist.sigma == close(10 / stats.norm.isf(0.05))


# Dice


def test_the_sums_of_loaded_dice():
    page = open_page(DiceView, "dice=3&weights=1+1+2&by=sum&rolls=20000&total=7")
    ways = Counter(map(sum, itertools.product([1, 2, 3, 3], repeat=3)))
    assert {row.pattern[0]: row.value * 64 for row in page.rows} == ways
    assert [row.outcomes for row in page.rows] == [1, 3, 6, 7, 6, 3, 1]
    assert page.rows[1].at_most == "0.0625"
    assert stats.chisquare(20000 * page.rolls.shares(7), [20000 * ways[k] / 64 for k in range(3, 10)]).pvalue > 1e-3
    assert page.rows[page.rolls.patterns[-1]].pattern == (sum(page.rolls.last),)
    assert chance(opened(page.sum_url.partition("?")[2])) == close(sum(ways[k] for k in (7, 8, 9)) / 64)
