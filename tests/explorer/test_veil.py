"""Each page's headline, and the veil that hides it."""

import html
import math
import pickle
import re

import numpy as np
import pytest
from scipy import optimize, stats

from explorer.page.component import view_of
from explorer.page.frames import Input
from explorer.page.headline import headline_of, module_of
from explorer.plotting.packing import opened
from explorer.serving.server import PAGES
from explorer.text.parsing import InputError
from tests.engine.cases import close
from tests.explorer.pages import finish, frame, open_page

VEIL, UNVEIL = Input("act", "veil", "1"), Input("act", "veil", "0")
Z = stats.norm.isf(0.05)


def t_power(d, n):
    df, shift = 2 * n - 2, d * math.sqrt(n / 2)
    critical = stats.t.isf(0.025, df)
    return stats.nct.sf(critical, df, shift) + stats.nct.sf(critical, df, -shift)


def binomial_coverage(n, p):
    intervals = [stats.binomtest(k, n).proportion_ci(0.9) for k in range(n + 1)]
    return sum(stats.binom.pmf(k, n, p) for k, (low, high) in enumerate(intervals) if low <= p <= high)


# The link, words of the question, and the truth. A truth of None is only compared with what the page prints.
CASES = [
    ("/?x=1.5", "X is Normal (μ = 0, σ = 1). What is P(X > 1.5)?", stats.norm.sf(1.5)),
    ("/?x=1.5&view=-1.5:1.5&tab=about&pins=normal:1:1", "P(X > 1.5)", stats.norm.sf(1.5)),
    ("/?x=1.5&tab=approximations&dist=student_t&df=4", "P(X > 1.5)", stats.t.sf(1.5, 4)),
    ("/?x=-1&x2=2&region=between&tab=moments", "P(-1 ≤ X ≤ 2)", stats.norm.cdf(2) - stats.norm.cdf(-1)),
    ("/?dist=poisson&mu=4&x=2&x2=7&region=outside&strict=1", "P(X < 2 or X ≥ 7)", None),
    ("/?", "What is x with P(X > x) = 0.05?", Z),
    ("/?region=between&prob=0.9", "P(a ≤ X ≤ b) = 0.9, with equal tails. What is b?", Z),
    ("/?dist=binomial&n=190&p=0.3&prob=0.05", "smallest x with P(X ≥ x) ≤ 0.05", stats.binom.isf(0.05, 190, 0.3) + 1),
    ("/?x=3&prob=0.05&solve=mu", "Normal (μ = ?, σ = 1), and P(X > 3) = 0.05. What is μ?", 3 - Z),
    ("/?x=1&prob=0.05&x2=3&prob2=0.5&solve=sigma,mu", "(μ = ?, σ = ?), and P(X ≤ 1) = 0.05 and", 2 / Z),
    ("/?x=1&x2=2&region=between&prob=0.1&solve=mu", "Two values of μ", None),
    ("/?formula=max(uniform(0,1),5)&x=0.95&prob=0.9&solve=number3", ", ?), and", math.ceil(math.log(0.1, 0.95))),
    ("/?formula=max(uniform(0,1),5)&x=0.7", "P(X > 0.7)", 1 - 0.7**5),
    ("/birthday?people=30", "30 people", 1 - math.perm(365, 30) / 365**30),
    ("/dice?", "5 fair dice with 6 sides. What is the probability of “one pair”", 3600 / 6**5),
    ("/dice?dice=2&by=sum&total=9", "a sum of 9", 4 / 36),
    ("/dice?dice=2&weights=1+1+4&pattern=2", "weights 1 1 4", 18 / 36),
    ("/chi-square?df=7&chi2=15", "χ² = 15 on 7 degrees", stats.chi2.sf(15, 7)),
    ("/chi-square?df=7&level=0.05", "which χ² has the p-value 0.05", stats.chi2.isf(0.05, 7)),
    ("/chi-square?df=7&chi2=15&nc=6", "power against λ = 6", stats.ncx2.sf(15, 7, 6)),
    ("/limits?", "2 events, with no background", stats.gamma.ppf(0.9, 3)),
    ("/limits?tab=bound", "measured as -1 ± 1", stats.norm.isf(0.1 * stats.norm.sf(1)) - 1),
    ("/limits?tab=binomial", "3 of 10", stats.beta.ppf(0.95, 4, 7)),
    ("/limits?tab=mean", "90% t interval", 10 + stats.t.isf(0.05, 4) * 2 / math.sqrt(5)),
    ("/limits?tab=weighted&values=1+2&errors=0.3+0.5", "1 ± 0.3, 2 ± 0.5", (0.25 + 2 * 0.09) / 0.34),
    ("/limits?tab=sigma", "more than 2 σ", 2 * stats.norm.sf(2)),
    ("/limits?tab=sigma&p=0.05&sides=1", "What is z?", Z),
    ("/limits?tab=coverage", "20 trials with a chance of 0.2", binomial_coverage(20, 0.2)),
    ("/limits?tab=coverage&method=z_with_s&size=5", "5 normal draws", 1 - 2 * stats.t.sf(Z, 4)),
    ("/limits?tab=coverage&method=poisson&signal=9", "a signal of 9", None),
    ("/limits?tab=propagation", "y = 2 ± 0.3", 0.3 / 4),
    ("/limits?tab=propagation&formula=a*b&inputs=a+3+0.3,b+1+0.2", "error of a*b", math.hypot(0.3, 0.6)),
    ("/power?n=20", "n = 20 in each group", t_power(0.5, 20)),
    ("/power?solve=n&effect=0.6", "What n", math.ceil(optimize.brentq(lambda n: t_power(0.6, n) - 0.8, 10, 99))),
    ("/power?solve=effect&n=20", "what effect size d", optimize.brentq(lambda d: t_power(d, 20) - 0.8, 0.1, 1.2)),
    ("/sums?size=30", "mean of 30 draws from Exponential", None),
    ("/sums?dist=cauchy&statistic=median&repeats=1000", "half the interquartile range", None),
    ("/sums?tab=estimators&dist=normal&target=variance&size=7", "s² with divisor n,", (2 * 7 - 1) / 7**2),
    # The covariance is μ₃ / n, and the variance of s² is (μ₄ - (n - 3) / (n - 1)) / n.
    ("/sums?tab=independence", "correlation of its mean", 2 / math.sqrt(9 - 2 / 4)),
    ("/multivariate?", "1 σ ellipse", 1 - math.exp(-0.5)),
    ("/multivariate?tab=multinormal", "3 dimensions", stats.chi2.cdf(1, 3)),
    ("/multivariate?tab=counts&a=1&b=2&c=4&draws=3&outcome=1+1+1", "1 A, 2 B and 4 C", 6 * 8 / 7**3),
    ("/fit?", "horse kick", 122 / 200),
    ("/fit?tab=line", "its slope", None),
    ("/fit?tab=groups", "p-value", None),
    ("/fit?tab=groups&test=counts", "1 9; 11 3", None),
]


def page_at(link):
    route, _, query = link.partition("?")
    page = open_page(view_of(PAGES[route]), query, jobs=False)
    assert page.state.notes == ()
    return page


def words_of(shown):
    """All that can be read in a frame, without the geometry of formulas and the rungs of sliders."""
    markup = re.sub(r"<(style|svg).*?</\1>", "", " ".join(shown.slots.values()), flags=re.S)
    markup = re.sub(r'min="0" max="\d+"\s+value="\d+"|style="[^"]*"', "", markup)
    plots = [opened(each)[0] for each in shown.drawings.values()]
    labels = [text for each in plots for text in (each["x"]["label"], each["y"]["label"], *each["layers"][3]["text"])]
    return html.unescape(" ".join([markup, shown.title, *shown.descriptions.values(), *labels]))


def roundings_in(text, truth):
    numbers = {float(each) for each in re.findall(r"(?<![\w.])\d+\.?\d*(?:e-?\d+)?", text)}
    return numbers & {float(f"{abs(truth) * scale:.{digits}g}") for digits in range(2, 7) for scale in (1, 100)}


@pytest.mark.parametrize(("link", "words", "truth"), CASES, ids=[case[0] for case in CASES])
def test_the_headline_is_right_and_the_veil_hides_it(link, words, truth):
    page = page_at(link)
    frame(page, VEIL)
    found = headline_of(page)
    assert words in found.question.replace("\xa0", " ")
    assert found.low <= found.value <= found.high
    assert truth is None or found.value == close(truth, 1e-6)
    assert float(found.text) == close(found.value, 5e-4)

    asks = [Input("ask", f"{kind} {name}", (kind, name)) for name in page.plots for kind in ("data", "readout")]
    veiled = frame(page, *asks, *(Input("ask", name, ("file", name)) for name in page.downloads))
    assert roundings_in(f"{words_of(veiled)} {found.question}", found.value) == set()
    assert set(veiled.answers.values()) == {None}

    frame(page, UNVEIL)
    plain = frame(finish(page))
    assert found.text in words_of(plain)
    assert roundings_in(words_of(plain), found.value)
    assert (veiled.slots.keys(), veiled.drawings.keys()) == (plain.slots.keys(), page.plots.keys())
    frame(page, VEIL)
    assert frame(page, UNVEIL) == plain


@pytest.mark.parametrize(
    ("link", "first", "second"),
    [
        ("/?prob=", "0.05", "1e-9"),
        ("/?region=between&dist=poisson&prob=", "0.5", "0.9999"),
        ("/?x=3&solve=sigma&prob=", "0.05", "0.4"),
        ("/?formula=max(normal(0,1),5)&x=2&solve=number3&prob=", "0.3", "0.9"),
        ("/chi-square?level=", "0.05", "1e-9"),
        ("/limits?tab=sigma&p=", "0.05", "1e-9"),
        ("/power?solve=n&power=", "0.6", "0.9"),
    ],
)
def test_no_picture_depends_on_a_hidden_bound_or_parameter(link, first, second):
    one, other = (frame(page_at(link + each), VEIL) for each in (first, second))
    assert (one.drawings, one.descriptions, one.title) == (other.drawings, other.descriptions, other.title)
    assert link[1] != "?" or one.slots == other.slots


def test_explore_keeps_the_shade_only_if_the_probability_is_asked():
    def areas(link):
        return opened(frame(page_at(link), VEIL).drawings["density"])[0]["layers"][0]["color"]

    assert (areas("/?x=1.5"), areas("/?prob=0.1")) == (["region"], [])


@pytest.mark.parametrize("route", PAGES)
def test_every_tab_can_be_veiled_and_has_a_case_or_a_reason(route):
    page = page_at(route)
    frame(page, VEIL)
    tab = page.state.fields().get("tab")
    for query in [f"tab={each}" for each in tab.objects] if tab else [""]:
        veiled = frame(page, Input("open", value=query))
        assert 'id="veil"' in veiled.slots["notes"]
        assert "veil" not in veiled.query
        if not module_of(page.name):
            assert [name for name, text in veiled.slots.items() if text] == ["notes"]
            assert all(opened(each)[0]["bare"] for each in veiled.drawings.values())
        elif not any(link.startswith(f"{route}?") and query in link for link, _, _ in CASES):
            try:
                found = headline_of(page)
            except InputError:
                continue
            assert roundings_in(words_of(veiled), found.value) == set(), query


def test_the_veil_travels_to_a_helper_process():
    page = page_at("/birthday?")
    veiled = frame(page, VEIL)
    assert frame(pickle.loads(page.pickled_with())[0]).slots == veiled.slots


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("/map?", "Go to a page with one result"),
        ("/?prob=0", "too large or too small"),
        ("/?x=50", "too large or too small"),
        ("/?x=-1&prob=0.9&solve=sigma&region=lower", "no solution"),
        ("/limits?tab=bound&measured=-50", "no limit to guess"),
        ("/power?solve=n&effect=0", "no n to guess"),
        ("/sums?tab=estimators&dist=cauchy", "no exact error"),
        ("/sums?tab=independence&dist=cauchy", "no exact correlation"),
        ("/fit?tab=rank", "Fit a family"),
        ("/fit?data=own", "classic"),
        ("/fit?dist=poisson&hold=mu:1", "Every parameter is held"),
    ],
)
def test_without_a_result_the_lecturer_is_told_what_to_do(link, words):
    with pytest.raises(InputError, match=words):
        headline_of(page_at(link))


def test_a_weight_that_is_solved_for_hides_its_partner():
    link = "/?formula=mixture(0.5,normal(0,1),0.5,normal(5,1))&x=2.5&prob=0.3&solve=number1"
    found = headline_of(page_at(link))
    assert "mixture(?,normal(0,1),1 − ?,normal(5,1))" in found.question.replace(", ", ",")
    assert found.value == close(np.interp(0.3, stats.norm.sf([2.5, -2.5]), [1, 0]), 1e-6)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("/?mu=1000000.5&sigma=0.001&x=1000000.501", "μ = 1000000.5, σ = 0.001"),
        ("/sums?dist=uniform&low=1000000&high=1000000.5&repeats=200", "uniform(1000000, 1000000.5)"),
        ("/?formula=2*poisson(3)&prob=0.05", "in the steps of X’s values"),
        ("/power?test=variance&solve=effect", "r above 1"),
        ("/power?solve=effect", "d above 0"),
    ],
)
def test_a_question_says_enough_to_have_one_answer(link, words):
    assert words in headline_of(page_at(link)).question
