"""The families' cards, the map, and work that goes on in steps."""

import contextlib
import io

import numpy as np
import pytest
from scipy import stats

import engine
from engine.experiments.statistics import STATISTICS
from engine.relations import RELATIONS, relations_of
from explorer.pages.explore.card import Card
from explorer.pages.explore.view import ExploreView
from explorer.pages.map import board
from explorer.pages.map.view import MapView
from explorer.pages.monte_carlo.view import MonteCarloView
from explorer.pages.sums import painting
from explorer.pages.sums.state import PRESETS
from explorer.pages.sums.view import SumsView
from tests.engine.cases import classroom, close, every_family, whole_range
from tests.engine.reference.peer import FROZEN
from tests.explorer.pages import do, open_page, step


def printed_by(code):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        exec(code, {})
    return [float(line) for line in out.getvalue().split()]


def link_to(d):
    return {"dist": d.id, **{name: repr(value) for name, value in d.values.items()}}


@every_family
def test_the_snippets_run_and_agree(family):
    for d in classroom(family):
        x = float(f"{d.ppf(0.6):.6g}")
        snippets = Card(d).snippets(x)
        assert printed_by(snippets["Ogive"]) == [d.pdf(x), d.cdf(x), d.ppf(0.95)]
        assert ("SciPy" in snippets) == (family.id in FROZEN)
        if "SciPy" in snippets:
            assert printed_by(snippets["SciPy"]) == close(printed_by(snippets["Ogive"]), 1e-8), d


@every_family
def test_a_card_is_whole_and_its_presets_open(family):
    card = Card(family())
    assert all(card.text[key].strip() for key in ("arises", "example", "source"))
    assert all("<path" in formula for formula in card.formulas.values())
    assert card.relatives
    assert all(float(row.value) == float(row.value) for row in card.others(6))
    assert len(card.presets) in (2, 3)
    for index, preset in enumerate(card.presets):
        page = open_page(ExploreView, f"dist={family.id}&tab=about")
        do(page, "act", "preset", index)
        assert page.state.notes == ()
        assert set(preset.link) <= set(page.link())


@pytest.mark.parametrize(
    ("d", "label"),
    [(engine.Normal(1, 2), "FWHM"), (engine.Laplace(1, 2), "FWHM"), (engine.Logistic(1, 2), "FWHM")],
    ids=str,
)
def test_a_full_width_is_at_half_the_maximum(d, label):
    width = float(dict(row[:2] for row in Card(d).others(9))[label])
    assert d.pdf(d.mode() + width / 2) == close(d.pdf(d.mode()) / 2, 1e-8)


def test_every_family_has_a_place_of_its_own():
    assert set(board.PLACES) == set(engine.FAMILIES)


@every_family
def test_the_signs_on_a_familys_arrows_can_each_be_clicked(family):
    ids = tuple(each.id for each in relations_of(family.id))
    signs = np.array([route.sign for route in board.routes(family.id, ids)])
    gaps = np.hypot(*(signs[:, None] - signs).T) + 99 * np.eye(len(signs))
    assert gaps.min() >= 16


@pytest.mark.parametrize("name", RELATIONS)
def test_every_relation_can_be_shown_along_its_slider(name):
    page = open_page(MapView, f"relation={name}")
    assert page.state.notes == ()
    for position in (0, len(page.state.sliders["knob"].stops) // 2, 10**6):
        do(page, "slide", "knob", position)
        assert (page.state.rejected, 0 <= page.distance < 1) == ({}, True)
        assert RELATIONS[name].statement.replace("’", "") in page.slots()["statement"].replace("’", "")


@every_family
def test_every_family_can_be_summed_stepped_and_placed(family):
    for index, d in enumerate(whole_range(family, 3)):
        statistic, tab = list(STATISTICS)[index % 5], ("inverse", "reject", "composition")[index % 3]
        for page_type, keys in [
            (SumsView, {"statistic": statistic, "repeats": "300"}),
            (MonteCarloView, {"tab": tab, "tries": "40"}),
            *[(MapView, {"tab": "plane"})] * (index % 6 == 0),
        ]:
            page = open_page(page_type, link_to(d) | keys)
            assert page.state.notes == ()
            assert page.slots()


@pytest.mark.parametrize("label", PRESETS)
def test_the_presets_of_the_sums_page(label):
    page = open_page(SumsView, "repeats=4000")
    do(page, "act", "preset", label)
    assert (page.state.notes, page.state.dist.id) == ((), PRESETS[label]["dist"])
    spreads = [float(page.findings(study)[1]) for study in page.studies]
    if "wins" in label or "Cauchy" in label:
        assert (spreads[0] < spreads[1]) == ("mean wins" in label)


def test_long_work_goes_in_steps_that_can_be_stopped():
    page = open_page(SumsView, "size=1000&repeats=100000", jobs=False)
    step(page)
    step(page)
    do(page, "act", "stop", jobs=False)
    assert (step(page), page.studies[0].values.size, page.work.progress) == (False, 800, 0.008)
    assert "Go on" in page.slots()["sampling"]
    do(page, "act", "stop", jobs=False)
    assert (step(page), page.work.progress) == (True, 0.012)
    do(page, "enter", "size", "2", jobs=False)
    step(page)
    assert (step(page), page.studies[0].values.size, page.work) == (False, 100_000, None)


@pytest.mark.parametrize(
    ("query", "words", "has_limit"),
    [
        ("dist=bernoulli&p=0.5&statistic=variance", "n(s²/σ² − 1) tends to 1 − χ²₁", True),
        ("dist=bernoulli&p=0.4&statistic=variance", "it tends to a normal", True),
        ("dist=student_t&df=2", "variance is only just infinite: it still tends to a normal", True),
        ("dist=pareto&shape=4&statistic=variance", "fourth moment is only just infinite", True),
        ("dist=pareto&shape=3&statistic=variance", "stable law of index 1.5.", False),
        ("dist=student_t&df=2&statistic=variance", "grows without bound", False),
        ("dist=student_t&df=1", "it never narrows", False),
        ("dist=pareto&shape=0.5", "it spreads ever wider", False),
        ("dist=binomial&n=7&p=1", "it is always 7.", False),
        ("dist=binomial&n=7&p=1&statistic=siqr", "it is always 0.", False),
        ("dist=bernoulli&p=0.5&statistic=median", "hopping between 0 and 1", False),
        ("dist=poisson&statistic=maximum", "too coarse for any limiting law", False),
        ("dist=normal&size=1", "its exact law is that of one draw", True),
        ("dist=normal&size=1&statistic=maximum", "Gumbel’s law. That is drawn from n = 2", False),
        ("dist=student_t&size=2&statistic=maximum", "Fréchet’s law", True),
        ("dist=normal&mu=1e20&statistic=median", "rounding distorts the simulation", False),
    ],
)
def test_what_the_sums_page_claims(query, words, has_limit):
    page = open_page(SumsView, f"{query}&repeats=200")
    assert words in " ".join(page.slots()["findings"].split())
    assert (page.findings(page.studies[0])[3] != "–") == has_limit


@pytest.mark.parametrize(
    ("name", "conditions"),
    [
        ("chi_square", ["independent standard normal"]),
        ("noncentral_chi_square", ["independent", "variance 1"]),
        ("triangular", ["independent", "equal width"]),
        ("rayleigh", ["independent", "centred", "same σ"]),
        ("laplace", ["independent", "same mean"]),
        ("logistic", ["independent", "one Gumbel"]),
        ("negative_binomial", ["independent", "mean is a gamma"]),
        ("student_t", ["independent normal", "standard error"]),
        ("cauchy", ["independent, centred"]),
        ("maxwell", ["independent, centred"]),
        ("normal", ["independent", "finite variance"]),
    ],
)
def test_a_card_states_its_conditions(name, conditions):
    arises = Card(engine.FAMILIES[name]()).text["arises"]
    assert [each for each in conditions if each not in arises] == []


@pytest.mark.parametrize(("n", "p"), [(2, 0.5), (3, 0.5), (100, 0.5), (1000, 0.5), (51, 0.2), (10, 1e-9)])
def test_each_variance_of_two_values_has_a_bin_of_its_own(n, p):
    [study] = open_page(SumsView, f"dist=bernoulli&p={p}&statistic=variance&size={n}&repeats=400").studies
    edges, k = painting._bins(study, painting.view_of([study]), 50), np.arange(n + 1)
    variances = k * (n - k) / (n * (n - 1))
    assert set(np.histogram(np.unique(variances), edges)[0]) == {1}
    chances = np.histogram(variances, edges, weights=stats.binom.pmf(k, n, p))[0]
    assert np.diff(study.exact.law.cdf(edges))[chances > 1e-6] == close(chances[chances > 1e-6])
