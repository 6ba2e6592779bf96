"""Problems of a first and a second course, each with the link that the page's controls lead to."""

import itertools
import math
import re

import pytest
from scipy import optimize, stats

from tests.engine.cases import close
from tests.explorer.test_own_problems import opened, words

CHANCE = r"\) = (\S+)"
BOUND = r"P\( X \S+(?: [<>])? (\S+) \)"
CRITICAL = r"critical value is (\S+)"

Z_GAP = stats.norm.isf(0.05) - stats.norm.ppf(0.1)


def last_within(level, outcomes):
    """The greatest value whose lower tail does not pass the level, among equally likely outcomes."""
    return sorted(outcomes)[math.floor(level * len(outcomes))] - 1


PROBLEMS = {
    "Bags have mean 500 g and variance 225. What share weighs under 480 g?": (
        "dist=normal&mu=500&variance=225&region=lower&x=480",
        {CHANCE: stats.norm.cdf(-20 / 15)},
    ),
    "Calls come at 2 an hour. How likely is a wait of over 2 hours for the third?": (
        "dist=gamma&shape=3&rate=2&x=2",
        {CHANCE: (1 + 4 + 8) * math.exp(-4)},
    ),
    "Three fair dice are rolled. How likely is a total of at least 15?": (
        "formula=sum(discrete_uniform(1,6),3)&x=15",
        {CHANCE: sum(sum(dice) >= 15 for dice in itertools.product(range(1, 7), repeat=3)) / 216},
    ),
    "A game pays -2, 0, 1 or 5 with probabilities 0.1, 0.35, 0.25 and 0.3. Find E[X] and P(X ≤ 1).": (
        "formula=table([-2,0,1,5],[0.1,0.35,0.25,0.3])&region=lower&x=1",
        {r"Mean (\S+)": -0.2 + 0.25 + 1.5, CHANCE: 0.7},
    ),
    "f(x) = c x²(1 − x) on (0, 1). Find c and the median.": (
        "formula=density(x^2(1-x),0,1)",
        {r"c = (\d+)\.": 12, r"Median (\S+)": optimize.brentq(lambda x: 4 * x**3 - 3 * x**4 - 0.5, 0, 1)},
    ),
    "A lifetime is Weibull with shape 2 and scale 8. Find P(X > 10 | X > 5).": (
        "formula=truncate(weibull(2,8),5,inf)&x=10",
        {CHANCE: math.exp((25 - 100) / 64)},
    ),
    "Service times are exponential with mean 4. How likely is the mean of 25 to exceed 5?": (
        "formula=mean(exponential(4),25)&x=5",
        {CHANCE: stats.poisson.cdf(24, 125 / 4)},
    ),
    "Men are 178 ± 7 cm tall and women 165 ± 8. How likely is a woman to be taller than a man?": (
        "formula=normal(178,7)-normal(165,8)&region=lower&x=0",
        {CHANCE: stats.norm.cdf(-13 / math.hypot(7, 8))},
    ),
    "X is normal with mean 10 and sd 2, and Y with mean 5 and sd 3. Find P(2X + 3Y > 50).": (
        "formula=2*normal(10,2)%2B3*normal(5,3)&x=50",
        {CHANCE: stats.norm.sf(15 / math.hypot(4, 9))},
    ),
    "Four parts in series have Weibull lives with shape 1.5 and scale 200. Does the system last 50 hours?": (
        "formula=min(weibull(1.5,200),4)&x=50",
        {CHANCE: math.exp(-4 * 0.25**1.5)},
    ),
    "Three parts in parallel each fail at the rate 0.01. Does the system last 150 hours, and what is its mean life?": (
        "formula=max(exponential(rate=0.01),3)&x=150",
        {CHANCE: 1 - (1 - math.exp(-1.5)) ** 3, r"Mean (\S+)": 100 * (1 + 1 / 2 + 1 / 3)},
    ),
    "60% of a class are 165 ± 6 cm tall, and the others 178 ± 7. What share is over 180?": (
        "formula=mixture(0.6,normal(165,6),0.4,normal(178,7))&x=180",
        {CHANCE: 0.6 * stats.norm.sf(15 / 6) + 0.4 * stats.norm.sf(2 / 7)},
    ),
    "A circle's radius is uniform on (1, 3). How likely is its area to exceed 10?": (
        "formula=pi*uniform(1,3)^2&x=10",
        {CHANCE: (3 - math.sqrt(10 / math.pi)) / 2},
    ),
    "10% of normal scores lie below 42, and 5% above 88. Find μ and σ.": (
        "dist=normal&solve=mu,sigma&region=outside&x=42&prob=0.1&x2=88&prob2=0.05",
        {r"μ = (\S+),": 42 - 46 / Z_GAP * stats.norm.ppf(0.1), r"σ = (\S+)": 46 / Z_GAP},
    ),
    "2% of items are faulty. How many must be inspected to find one with probability 0.95?": (
        "dist=binomial&p=0.02&x=1&prob=0.95&solve=n",
        {r"n = (\S+)": math.ceil(math.log(0.05) / math.log(0.98))},
    ),
    "With σ = 15, how large a sample has its mean within 2 of μ with probability 0.95?": (
        "formula=mean(normal(0,15),2)&region=between&x=-2&x2=2&prob=0.95&solve=number3",
        {r"n = (\S+)": math.ceil((7.5 * stats.norm.isf(0.025)) ** 2)},
    ),
    "3 of 20 patients relapse. Find the upper end of the Clopper–Pearson 95% interval.": (
        "dist=binomial&n=20&region=lower&x=3&prob=0.025&solve=p",
        {r"p = (\S+)": stats.beta.isf(0.025, 4, 17)},
    ),
    "Find Tukey's q at 5% for 4 means and 20 degrees of freedom.": (
        "dist=studentized_range&k=4&df=20&prob=0.05",
        {BOUND: stats.studentized_range.isf(0.05, 4, 20)},
    ),
    "Find the two-sided 5% critical value of the signed rank test for 12 pairs.": (
        "dist=signed_rank&n=12&region=lower&prob=0.025",
        {CRITICAL: last_within(0.025, [sum(each) for each in itertools.product(*((0, k) for k in range(1, 13)))])},
    ),
    "Find the one-sided 5% critical value of Mann and Whitney's U for samples of 6 and 8.": (
        "dist=rank_sum&m=6&n=8&region=lower&prob=0.05",
        {CRITICAL: last_within(0.05, [sum(ranks) - 21 for ranks in itertools.combinations(range(1, 15), 6)])},
    ),
    "Each try succeeds with probability 0.2. How likely are at most 3 failures before the first success?": (
        "formula=geometric(0.2)-1&region=lower&x=3",
        {CHANCE: 1 - 0.8**4},
    ),
    "Litters are Poisson with mean 2.5, but empty ones go unseen. Find the mean of those seen, and P(X ≥ 4).": (
        "formula=truncate(poisson(2.5),1,inf)&x=4",
        {r"Mean (\S+)": 2.5 / -math.expm1(-2.5), CHANCE: stats.poisson.sf(3, 2.5) / -math.expm1(-2.5)},
    ),
    "t = 3.1 on 14 degrees of freedom. Find the upper 95% limit of the noncentrality.": (
        "dist=noncentral_t&df=14&region=lower&x=3.1&prob=0.025&solve=nc",
        {r"δ = (\S+)": optimize.brentq(lambda nc: stats.nct.cdf(3.1, 14, nc) - 0.025, 3, 7)},
    ),
}


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: PROBLEMS[problem][0])
def test_the_page_shows_the_answer(problem):
    query, answers = PROBLEMS[problem]
    page = opened(query)
    shown = words(page, "calculator", "summary", "parameters")
    assert page.state.notes == ()
    for pattern, expected in answers.items():
        assert float(re.search(pattern, shown)[1]) == close(expected, 5.1e-6)
