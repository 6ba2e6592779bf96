"""Each bold number in the lessons agrees with an independent source, and with the page that its link opens."""

import html
import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from scipy import optimize, stats

from explorer.page.component import view_of
from explorer.serving.server import PAGES
from tests.explorer.pages import do, open_page

LESSONS = (Path(__file__).parent.parent / "docs" / "teaching.md").read_text(encoding="utf-8")
NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?"
STEPS = {
    link: re.findall(rf"\*\*({NUMBER})\*\*", text)
    for link, text in re.findall(r"(?m)^\d\. \[.*?\]\(http://127\.0\.0\.1:5006(\S+?)\)(.*(?:\n   .*)*)", LESSONS)
}

KICKS = np.array([109, 65, 22, 3, 1])
MAY = np.array([156, 63, 29, 8, 4, 1, 1])
SIMULATED = 0.05
"""Three standard errors of the half interquartile range of 10,000 Cauchy draws, relative to it."""


class Claim(NamedTuple):
    where: str
    """A pattern for the page's text, with @ at the number and # at any other."""
    truth: Callable[[], float]
    rel: float = 1e-5
    typed: tuple[str, str] | None = None
    """A box, and what the lesson says to type in it first."""


def people_for_even_odds(days):
    differ = np.cumsum(np.log1p(-np.arange(2 * math.isqrt(days)) / days))
    return np.argmax(differ < math.log(0.5)) + 1


def coverage(interval, n=20, chance=0.05):
    ends = [interval(k, n) for k in range(n + 1)]
    return sum(stats.binom.pmf(k, n, chance) for k, (low, high) in enumerate(ends) if low <= chance <= high)


def wald(k, n):
    half = stats.norm.isf(0.05) * math.sqrt(k * (n - k) / n**3)
    return k / n - half, k / n + half


def clopper_pearson(k, n):
    return stats.binomtest(k, n).proportion_ci(0.9)


def power(effect, n):
    df, nc = 2 * n - 2, effect * np.sqrt(n / 2)
    critical = stats.t.isf(0.025, df)
    return stats.nct.sf(critical, df, nc) + stats.nct.sf(critical, df, -nc)


def subjects(effect):
    return math.ceil(optimize.brentq(lambda n: power(effect, n) - 0.8, 2, 20 / effect**2))


def mean(counts):
    return np.average(np.arange(len(counts)), weights=counts)


def pearson(counts, law, fitted):
    """The last cell takes as little of the upper tail as still expects five."""
    total = counts.sum()
    last = max(k for k in range(len(counts)) if total * law.sf(k - 1) >= 5)
    expected = total * np.append(law.pmf(np.arange(last)), law.sf(last - 1))
    return stats.chisquare([*counts[:last], counts[last:].sum()], expected, ddof=fitted)


def poisson_test(counts):
    return pearson(counts, stats.poisson(mean(counts)), 1)


def negative_binomial_test(counts):
    def law(k):
        return stats.nbinom(k, k / (k + mean(counts)))

    best = optimize.minimize_scalar(lambda k: -counts @ law(k).logpmf(np.arange(len(counts))), bounds=(0.1, 10))
    return pearson(counts, law(best.x), 2)


# Keyed by a part of the link that no other step has, with a claim for each bold number in order.
CLAIMS = {
    "people=23&days=365$": [Claim("with probability @", lambda: 1 - Fraction(math.perm(365, 23), 365**23))],
    "rooms=1000": [Claim("my birthday @", lambda: 1 - Fraction(364, 365) ** 23)],
    "people=253": [Claim("my birthday @", lambda: 1 - Fraction(364, 365) ** 253)],
    "people=77164": [Claim("needed for 50% @", lambda: people_for_even_odds(2**32), 0)],
    "exponential&size=4": [Claim("Mean # # @", stats.gamma(4, scale=1 / 4).std, SIMULATED)],
    "exponential&size=100": [Claim("Mean # # @", stats.gamma(100, scale=1 / 100).std, SIMULATED)],
    "cauchy&size=100": [Claim("Mean # @", lambda: stats.cauchy.ppf(0.75), SIMULATED)],
    "versus=median": [Claim("Median # @", lambda: stats.cauchy.ppf(stats.beta.ppf(0.75, 51, 51)), SIMULATED)],
    "method=t": [Claim("Misses # @", stats.binom(100, 0.1).mean)],
    "method=z_with_s": [Claim("Exact coverage @", lambda: 1 - 2 * stats.t.sf(stats.norm.isf(0.05), 4))],
    "method=wald": [Claim("Exact coverage @", lambda: coverage(wald))],
    "method=binomial": [Claim("Exact coverage @", lambda: coverage(clopper_pearson))],
    "effect=0.5&n=20": [Claim("d = 0.5 is @", lambda: power(0.5, 20))],
    "noncentral_t": [Claim("Both tails @", lambda: 2 * stats.t.sf(2.0244, 38), typed=("nc", "0"))],
    "effect=0.5&solve=n": [Claim("takes n = @", lambda: subjects(0.5), 0)],
    "effect=0.25&solve=n": [Claim("takes n = @", lambda: subjects(0.25), 0)],
    "horse_kicks": [
        Claim("μ mean @", lambda: mean(KICKS)),
        Claim("Pearson # # @", lambda: poisson_test(KICKS).pvalue, 1e-4),
    ],
    "federalist&dist=poisson": [
        Claim("μ mean @ ± 0.050", lambda: round(mean(MAY), 3)),
        Claim("Pearson @", lambda: poisson_test(MAY).statistic, 1e-4),
        Claim("Pearson # @", lambda: len(["none", "one", "two", "more"]) - 2, 0),
    ],
    "chi-square": [Claim("df: p = @", lambda: math.exp(-16.03 / 2))],
    "negative_binomial": [Claim("Pearson # # @", lambda: negative_binomial_test(MAY).pvalue, 1e-4)],
    "dist=normal": [Claim(r"P\(X > x\) @", lambda: stats.norm.sf(5))],
    "student_t": [
        Claim(r"P\(X > x\) @", lambda: stats.t.sf(5, 5)),
        Claim(r"P\(X > x\) # @ σ", lambda: stats.norm.isf(stats.t.sf(5, 5))),
    ],
    "mu=1&": [
        Claim(r"P\(X ≥ x\) @", lambda: stats.poisson.sf(5, 1)),
        Claim(r"P\(X ≥ x\) # @ σ", lambda: stats.norm.isf(stats.poisson.sf(5, 1))),
    ],
    "mu=100&": [
        Claim(r"P\(X ≥ x\) @", lambda: stats.poisson.sf(149, 100)),
        Claim("Normal (?:1 − )?# # @", lambda: stats.norm.sf(149.5, 100, 10)),
    ],
}


def link_with(part):
    (link,) = (link for link in STEPS if re.search(part, link))
    return link


def text_at(link, typed=None):
    route, _, query = link.partition("?")
    page = open_page(view_of(PAGES[route]), query)
    if typed:
        do(page, "enter", *typed)
    # The bar keeps a label at the end of one slot from taking a number at the start of the next.
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", " | ".join(page.slots().values()))).split())


def shown(text, where):
    text = re.sub(r"−(?=\d)", "-", text)
    return float(re.search(where.replace("#", NUMBER).replace("@", f"({NUMBER})"), text)[1].replace(",", ""))


def test_every_bold_number_has_a_claim():
    assert [link_with(part) for part in CLAIMS] == list(STEPS)
    assert sum(map(len, CLAIMS.values())) == len(re.findall(rf"\*\*{NUMBER}\*\*", LESSONS))


@pytest.mark.parametrize("part", CLAIMS)
def test_the_lesson_and_the_page_have_the_true_numbers(part):
    link = link_with(part)
    for written, claim in zip(STEPS[link], CLAIMS[part], strict=True):
        truth, quoted = float(claim.truth()), Decimal(written.replace(",", ""))
        assert Decimal(truth).quantize(quoted) == quoted
        assert float(quoted) == pytest.approx(truth, rel=0.06 if claim.rel == SIMULATED else 0.01, abs=0)
        assert shown(text_at(link, claim.typed), claim.where) == pytest.approx(truth, rel=claim.rel, abs=0)


def test_the_pairs_among_23_are_the_people_needed_to_match_me():
    pairs = math.comb(23, 2)
    assert f"also {pairs}." in LESSONS
    assert Fraction(364, 365) ** pairs < 0.5 < Fraction(364, 365) ** (pairs - 1)


def test_the_noncentral_t_is_that_of_the_small_study():
    area = shown(text_at(link_with("noncentral_t")), "Both tails @")
    assert area == pytest.approx(power(0.5, 20), rel=1e-3)
