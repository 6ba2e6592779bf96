"""Confidence intervals as a user asks for them, with every argument checked. The methods are in `limits`."""

from typing import Literal

from numpy.typing import ArrayLike

from engine import Gamma
from engine.inference import checks, feldman_cousins, limits
from engine.inference.limits import Interval
from engine.inference.samples import Sample, Summary
from engine.parameters import Domain, ParameterError

LEVEL = Domain(0.5, 0.999999)
"""Of a Poisson limit that is found by a search, which is tested over this range."""
EVENTS = Domain(0, 10**6, integer=True)
BACKGROUND = Domain(0, 1e6)
TRIALS = Domain(1, 2**26 - 1, integer=True)


def mean_interval(sample: ArrayLike | Summary, *, sigma: float | None = None, level: float = 0.95) -> Interval:
    """The central interval for the mean of independent normal values: by t, or by z if their `sigma` is known.

    Example:
        >>> import ogive
        >>> ogive.mean_interval([9, 10, 11])
        Interval(low=7.5158..., high=12.4841...)
    """
    level = checks.level(level)
    if sigma is None:
        found = Sample.checked("sample", sample).varied("sample")
        reach = limits.mean_reach(found.size, level, known=False) * found.sd
    else:
        found = Sample.checked("sample", sample, least=1)
        reach = limits.mean_reach(found.size, level, known=True) * checks.SPREAD.check("sigma", sigma)
    return Interval(found.mean - reach, found.mean + reach)


def variance_interval(sample: ArrayLike | Summary, *, level: float = 0.95) -> Interval:
    """The central interval for the variance of independent values, which must be normal however many they are.

    Example:
        >>> import ogive
        >>> ogive.variance_interval([9, 10, 11])
        Interval(low=0.2710..., high=39.497...)
    """
    found = Sample.checked("sample", sample)
    low, high = limits.variance_factors(found.size, checks.level(level))
    return Interval(low * found.variance("sample"), high * found.variance("sample"))


def binomial_interval(
    successes: int, trials: int, *, level: float = 0.95, method: Literal["exact", "wald"] = "exact"
) -> Interval:
    """The interval for a chance of success, from independent trials.

    "exact" is Clopper and Pearson's, with equal tails, and covers `level` or more. "wald" is the normal approximation,
    which often covers less and may run outside 0 to 1.

    Example:
        >>> import ogive
        >>> ogive.binomial_interval(3, 10)
        Interval(low=0.06673..., high=0.65245...)
    """
    trials = int(TRIALS.check("trials", trials))
    successes = int(Domain(0, trials, integer=True).check("successes", successes))
    is_exact = checks.one_of("method", method, ("exact", "wald")) == "exact"
    return (limits.binomial_interval if is_exact else limits.wald_interval)(successes, trials, checks.level(level))


def poisson_interval(
    observed: int,
    *,
    background: float = 0,
    level: float = 0.95,
    method: Literal["central", "upper", "feldman_cousins"] = "central",
) -> Interval:
    """The interval for the mean of a Poisson signal, from the events observed and the known mean of a background.

    "central" is exact, with equal tails, and takes no background. "upper" runs from 0 to the one-sided limit (PDG 2.4.3
    and 2.4.4), which with a background is Bayesian, for a flat prior. "feldman_cousins" is their unified interval,
    for a count and a background of up to 200.

    Example:
        >>> import ogive
        >>> ogive.poisson_interval(0, level=0.9, method="upper").high
        2.302585...
    """
    observed, background = int(EVENTS.check("observed", observed)), BACKGROUND.check("background", background)
    if checks.one_of("method", method, ("central", "upper", "feldman_cousins")) == "upper":
        return Interval(0.0, limits.poisson_upper(observed, background, checks.level(level, LEVEL)))
    if method == "feldman_cousins":
        for name, value in (("observed", observed), ("background", background)):
            if value > feldman_cousins.LARGEST:
                raise ParameterError(name, value, f"at most {feldman_cousins.LARGEST} for this method")
        return feldman_cousins.interval(observed, background, checks.level(level, LEVEL))
    if background:
        raise ParameterError("background", background, "0, unless the method is 'upper' or 'feldman_cousins'")
    tail = limits.equal_tail(checks.level(level))
    return Interval(float(Gamma(observed).ppf(tail)) if observed else 0.0, float(Gamma(observed + 1).isf(tail)))
