"""Tests of the means and variances of normal data (Walck 8.9, 16.7, 16.8, 34.9, 38.7 to 38.11)."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from engine import ChiSquare, F, StudentT
from engine.inference import checks
from engine.inference.limits import Interval
from engine.inference.offsets import difference
from engine.inference.results import ALTERNATIVES, Alternative, TestResult, interval_round, pivot_ends
from engine.inference.samples import Sample
from engine.inference.samples import Summary as Summary
from engine.parameters import ParameterError, number_text

_NORMAL = "independent normal values"
_UNPAIRED = "independent, unpaired normal values"
_ALIKE = f"{_UNPAIRED}, with equal variances"


def _differences(a: ArrayLike | Summary, b: ArrayLike | Summary | None) -> Sample:
    if b is None:
        raise ParameterError("b", b, "the second value of each pair, for a paired test")
    if isinstance(a, Summary) or isinstance(b, Summary):
        raise ParameterError("paired", True, "False for summaries, which do not hold the pairs")
    first, second = checks.column("a", a, 2), checks.column("b", b, 2)
    checks.as_long("b", second, "a", first)
    return Sample.of(difference(first, second)).varied("a − b")


def _pooled_sd(samples: list[Sample]) -> float:
    df = sum(each.size - 1 for each in samples)
    return float(linalg.norm([each.sd * math.sqrt((each.size - 1) / df) for each in samples if each.size > 1]))


def t_test(
    a: ArrayLike | Summary,
    b: ArrayLike | Summary | None = None,
    *,
    mu: float = 0,
    paired: bool = False,
    equal_variances: bool = False,
    alternative: Alternative = "two_sided",
    level: float = 0.95,
) -> TestResult:
    """Whether the mean of `a`, or the mean of `a` less that of `b`, is `mu`; and the interval for it.

    Parameters:
        a, b: values, or a `Summary` of each. With `a` alone it is the one-sample test.
        mu: the mean, or the difference, under the null hypothesis.
        paired: whether the i-th of `a` and the i-th of `b` belong together.
        equal_variances: True for Student's test, which pools them. Otherwise it is Welch's.
        alternative: "two_sided", or "less" or "greater" than `mu`.
        level: of the confidence interval.

    Example:
        >>> import ogive
        >>> ogive.t_test([5.1, 4.9, 5.6, 5.8, 6.0], mu=5).p_value
        0.08256...
    """
    mu, level = checks.VALUE.check("mu", mu), checks.level(level)
    paired, equal_variances = checks.flag("paired", paired), checks.flag("equal_variances", equal_variances)
    checks.one_of("alternative", alternative, ALTERNATIVES)
    if paired or b is None:
        if equal_variances:
            raise ParameterError("equal_variances", True, "False unless there are two unpaired samples")
        one = _differences(a, b) if paired else Sample.checked("a", a).varied("a")
        value, excess, error, df = one.mean, one.above(mu), one.error, one.size - 1.0
        title, quantity = ("Paired t", "mean difference") if paired else ("One-sample t", "mean")
        assumes = "independent pairs, whose differences are normal" if paired else _NORMAL
    else:
        first, second = Sample.checked("a", a), Sample.checked("b", b)
        if not (first.sd or second.sd):
            raise checks.refusal("a", "values that are not all the same, if those of b are")
        value, quantity = first.gap(second), "difference of the means"
        excess = float(difference(difference(first.origin, second.origin), mu)) + (first.shift - second.shift)
        if equal_variances:
            error = _pooled_sd([first, second]) * math.sqrt(1 / first.size + 1 / second.size)
            title, df, assumes = "Student’s t", first.size + second.size - 2, _ALIKE
        else:
            error = math.hypot(first.error, second.error)
            df = 1 / sum((each.error / error) ** 4 / (each.size - 1) for each in (first, second))
            title, assumes = "Welch’s t", f"{_UNPAIRED}; p is approximate"
    null, hypothesis = StudentT(df), f"the {quantity} is {number_text(mu)}"
    interval = interval_round(value, error, null, level, alternative)
    return TestResult(title, excess / error, null, alternative, hypothesis, assumes, quantity, value, interval, level)


def variance_test(
    a: ArrayLike | Summary,
    b: ArrayLike | Summary | None = None,
    *,
    sigma: float | None = None,
    alternative: Alternative = "two_sided",
    level: float = 0.95,
) -> TestResult:
    """Whether `a` has the standard deviation `sigma` (by χ²), or the same variance as `b` (by F).

    A two-sided p is twice the smaller tail. The estimate and its interval are of the variance, or of that of `a` over
    that of `b`.

    Example:
        >>> import ogive
        >>> ogive.variance_test([1, 2, 3], [10, 20, 30]).p_value
        0.0198...
    """
    level, first = checks.level(level), Sample.checked("a", a).varied("a")
    checks.one_of("alternative", alternative, ALTERNATIVES)
    if (b is None) == (sigma is None):
        raise ParameterError("sigma", sigma, "given for one sample, and left out for two")
    null: F | ChiSquare
    if b is None:
        sigma = checks.SPREAD.check("sigma", sigma)
        ratio, value, null = first.sd / sigma, first.variance("a"), ChiSquare(first.size - 1)
        statistic, product = null.df * ratio * ratio, null.df * value
        title, quantity, hypothesis = "One variance", "variance", f"the standard deviation is {number_text(sigma)}"
    else:
        second = Sample.checked("b", b).varied("b")
        ratio, null = first.sd / second.sd, F(first.size - 1, second.size - 1)
        statistic = value = product = ratio * ratio
        title, quantity, hypothesis = "Variance ratio", "ratio of the variances", "the variances are equal"
    if not 1e-150 < ratio < 1e150:
        raise checks.refusal("a", "within a factor of 1e150 of the standard deviation that it is compared with")
    low, high = pivot_ends(null, level, alternative)
    interval = Interval(product / high, product / low if low else math.inf)
    assumes = f"{_NORMAL if b is None else _UNPAIRED}, however many there are"
    return TestResult(title, statistic, null, alternative, hypothesis, assumes, quantity, value, interval, level)


def anova(*groups: ArrayLike | Summary) -> TestResult:
    """The one-way analysis of variance: whether two or more groups, as values or as summaries, have one mean.

    Example:
        >>> import ogive
        >>> round(ogive.anova([1, 2, 3], [2, 3, 4], [6, 7, 8]).statistic, 9)
        21.0
    """
    if len(groups) < 2:
        raise checks.refusal("groups", "two or more, each an argument of its own: anova(a, b) or anova(*groups)")
    samples = [Sample.checked(f"groups[{index}]", each, least=1) for index, each in enumerate(groups)]
    if not any(each.sd > 0 for each in samples):
        raise checks.refusal("groups", "such that one at least has values that are not all the same")
    sizes, means = np.array([each.size for each in samples]), np.array([each.gap(samples[0]) for each in samples])
    total, k = int(sizes.sum()), len(samples)
    between = float(linalg.norm(np.sqrt(sizes / (k - 1)) * (means - sizes @ means / total)))
    ratio = between / _pooled_sd(samples)
    return TestResult(
        "Analysis of variance", ratio * ratio, F(k - 1, total - k), "greater", "the means are equal", _ALIKE
    )
