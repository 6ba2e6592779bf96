"""What the multivariate, dice, birthday and Monte Carlo pages say, as a referee would read it."""

import html
import math
import re

import numpy as np
import pytest
from scipy import stats

from explorer.page.component import view_of
from explorer.pages.dice.state import WELDON
from explorer.pages.monte_carlo.view import MonteCarloView
from explorer.serving.server import PAGES
from tests.engine.cases import close
from tests.explorer.pages import do, open_page


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", " ".join(page.slots().values()))).split())


def read(route, query=""):
    return words(open_page(view_of(PAGES[route]), query))


def test_the_slice_names_whose_standard_deviation_it_gives():
    text = read("/multivariate", "sigma2=2&rho=0.6")
    assert "Standard deviation of y there 1.6" in text
    assert "Inside the ellipse Probability" in text
    assert f"1 σ {-math.expm1(-0.5):.6f}" in text


def test_only_a_true_circle_has_no_major_axis():
    assert "none: a circle" in read("/multivariate", "sigma1=1&rho=0")
    assert "major axis 45°" in read("/multivariate", "sigma1=1&rho=1e-20")


def test_the_table_of_an_urn():
    text = read("/multivariate", "tab=counts&a=5&b=3&c=2&draws=4&outcome=2+1+1")
    assert f"P(2, 1, 1) 0.18 {60 / 210:.6f}" in text
    assert "Standard deviations 1, 0.9165, 0.8 0.8165, 0.7483, 0.6532" in text


def test_a_significance_states_its_condition():
    assert "0.0200617 if these ratios hold, the chance of counts this unlikely or more so" in read("/dice")


def test_weldons_ratios_are_called_fair_only_while_they_are():
    weights = np.array(WELDON["expected"].split(), float)
    law = stats.binom(12, 1 / 3)
    assert weights / weights.sum() == close([*law.pmf(range(10)), law.sf(9)])
    page = open_page(view_of(PAGES["/dice"]), WELDON, jobs=False)
    assert "fair, independent dice" in words(page)
    do(page, "enter", "expected", "equal")
    assert "fair, independent dice" not in words(page)


def test_birthday_events_are_at_least_events():
    text = read("/birthday", "rooms=100")
    assert "at least two share a birthday with probability 0.507297" in text
    assert f"At least one has my birthday {1 - (364 / 365) ** 23:.7f}" in text
    assert "For a chance of at least 50%" in text
    hits, share, error = map(
        float, re.search(r"(\d+) of 100 .* of (\S+) ± (\S+) \(one standard error\)", text).groups()
    )
    assert (share, error) == (hits / 100, round(math.sqrt(hits * (100 - hits)) / 1000, 3))


@pytest.mark.parametrize(("query", "cause"), [("people=23&days=2^32", "days"), ("people=2001", "people")])
def test_the_reason_for_no_rooms_is_the_true_one(query, cause):
    assert f"Too many {cause} to simulate" in read("/birthday", query)


def test_a_generator_that_is_not_rejected_is_not_said_to_pass():
    text = read("/monte-carlo", "tab=race&target=moyal&size=1000")
    assert text.count("not rejected") == 1
    assert "passes" not in text
    assert "rejected if p < 0.001. A larger p does not prove it right" in text


def test_a_source_that_is_too_even_is_marked():
    page = open_page(view_of(PAGES["/monte-carlo"]), "tab=source&multiplier=141&bits=13")
    counts = np.histogram2d(*page.pairs(0).T, 20, [[0, 1], [0, 1]])[0].ravel()
    assert stats.chisquare(counts).pvalue > 0.999
    assert re.search(r'class="fails">p = 1 − \S+: too even', page.slots()["main_title"])
    assert "too even" not in page.slots()["third_title"]


def test_a_cut_envelope_says_what_is_never_drawn():
    page = open_page(view_of(PAGES["/monte-carlo"]), "tab=reject&dist=cauchy")
    envelope = page.technique.envelope
    outside = 1 - (math.atan(envelope.high) - math.atan(envelope.low)) / math.pi
    assert float(re.search(r"outer (\S+)% of the probability is never", words(page))[1]) == close(100 * outside, 5e-3)


@pytest.mark.parametrize(
    ("query", "sentence"),
    [
        ("tab=reject&dist=poisson", "This page’s envelopes need a bounded density, and this family is discrete"),
        ("tab=composition&dist=noncentral_chi_square&nc=1e6", "only these mixtures, with up to 250 parts"),
        ("tab=composition", "that part’s inverse cdf"),
    ],
)
def test_a_limit_of_the_page_is_not_blamed_on_the_technique(query, sentence):
    assert sentence in read("/monte-carlo", query)


def test_the_race_tells_a_generators_idea_apart_from_its_code():
    idea, code = open_page(MonteCarloView, "tab=race&target=exponential&size=1000&runner=1", jobs=False).listing
    assert (idea, code.splitlines()[1:]) == ("The inverse of the cdf.", ["    return -np.log(u(size))"])
