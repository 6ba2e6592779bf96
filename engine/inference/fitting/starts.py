"""Where the search for each family's estimates starts, mostly from the moments, and what its support demands."""

import math
from collections.abc import Mapping

import numpy as np

from engine import Distribution
from engine.inference.fitting.data import Data, FitError

EDGES = {
    "uniform": {"low": 0, "high": -1},
    "truncated_cauchy": {"low": 0, "high": -1},
    "half_normal": {"mu": 0},
    "pareto": {"scale": 0},
}
"""Parameters whose estimate is the least (0) or the greatest (-1) value, because the likelihood rises up to there."""

_FREE_SUPPORT = ("uniform", "triangular", "truncated_cauchy", "half_normal")
_CAN_START_AT_ZERO = ("exponential", "hyperexponential")


def check_support(family: type[Distribution], data: Data) -> None:
    """Name a value that no parameters of this family could explain."""
    x = data.values
    if family.discrete:
        least = 1 if family.id in ("geometric", "pascal", "logarithmic") else 0
        bad, allowed = (x < least) | (x != np.floor(x)), f"whole numbers from {least}"
        if family.id == "bernoulli":
            bad, allowed = bad | (x > 1), "0 and 1"
    elif family.id in _FREE_SUPPORT or family().support[0] == -math.inf:
        return
    elif family().support[1] == 1:
        bad, allowed = (x <= 0) | (x >= 1), "values above 0 and below 1"
    elif family.id in _CAN_START_AT_ZERO:
        bad, allowed = x < 0, "values from 0"
    else:
        bad, allowed = x <= 0, "values above 0"
    if bad.any():
        raise FitError(outside(family, allowed, data, bad))


def outside(family: type[Distribution], allowed: str, data: Data, bad: np.ndarray) -> str:
    count = int(data.counts[bad].sum())
    which = f"{count:,} lie outside, such as" if count > 1 else "one lies outside:"
    return f"“{family.title}” takes only {allowed}, but {which} {data.values[bad][0]:.9g}"


def starts(name: str, data: Data, known: Mapping[str, float]) -> tuple[float, ...]:
    """In the order of the family's parameters. They need not be valid: they are brought into their domains."""
    m, s, x = data.mean, data.sd or 1e-3 * abs(data.mean) or 1.0, data.values
    v, median = s * s, float(data.quantile(0.5))
    half = float(data.quantile(0.75) - data.quantile(0.25)) / 2 or s
    logs = np.log(np.maximum(x, 1e-300))
    log_mean = data.average(logs)
    log_sd = math.sqrt(data.average((logs - log_mean) ** 2)) or 1e-3
    positive, concentration = max(m, 1e-9), max(m * (1 - m) / v - 1, 0.1)
    n, k = known.get("n", max(x[-1], round(m * m / (m - v)) if m > 1.1 * v else 2 * x[-1])), known.get("k", 1)
    draws = known.get("draws", max(x[-1], 1))
    population = known.get("population", 10 * max(draws, known.get("successes", 0)))
    if "draws" not in known and "successes" not in known and "population" in known:
        # The mean gives the product of draws and successes, and the variance their sum.
        both = population + m - v / positive * (population - 1)
        draws = min(max(round((both - math.sqrt(max(both**2 - 4 * m * population, 0))) / 2), draws), population)
    return {
        "normal": (m, s),
        "lognormal": (log_mean, log_sd),
        "half_normal": (x[0], math.hypot(s, m - x[0])),
        "uniform": (x[0], x[-1]),
        "triangular": (x[0] - s / 2, median, x[-1] + s / 2),
        "exponential": (m,),
        "maxwell": (m / 1.6,),
        "rayleigh": (m / 1.25,),
        "laplace": (median, s / 1.4),
        "logistic": (median, s / 1.8),
        "cauchy": (median, half),
        "moyal": (m - 0.57 * s, max(s / 2.2, (m - x[0]) / 6)),
        "gumbel_max": (m - 0.45 * s, max(0.78 * s, (m - x[0]) / 6)),
        "gumbel_min": (m + 0.45 * s, max(0.78 * s, (x[-1] - m) / 6)),
        "truncated_cauchy": (median, half, x[0], x[-1]),
        "hyperexponential": (0.5, 3 / positive, 0.6 / positive),
        "gamma": (m * m / v, v / positive),
        "weibull": (1.28 / max(log_sd, (logs[-1] - log_mean) / 6), math.exp(min(log_mean + 0.45 * log_sd, 690))),
        "pareto": (1 / max(log_mean - logs[0], 1e-9), x[0]),
        "generalized_gamma": (2, 0.8 / log_sd, math.exp(min(log_mean - 0.5 * log_sd, 690))),
        "chi_square": (m,),
        "chi": (m * m + v,),
        "student_t": (5,),
        "beta": (m * concentration, (1 - m) * concentration),
        "f": (6, 12),
        "noncentral_chi_square": (m / 2, m / 2),
        "noncentral_gamma": (0.75 * m * m / v, 0.75 * m * m / v, v / positive / 1.5),
        "noncentral_beta": (m * concentration / 2, (1 - m) * concentration, m * concentration),
        "noncentral_f": (6, 12, max(6 * median - 6, 1)),
        "noncentral_t": (8, median),
        "doubly_noncentral_f": (6, 12, max(6 * median - 6, 1), 2),
        "doubly_noncentral_t": (8, median, 2),
        "bernoulli": (m,),
        "binomial": (n, m / max(n, 1)),
        "geometric": (1 / positive,),
        "negative_binomial": (m * m / max(v - m, 0.05 * v), m / (m + max(v - m, 0.05 * v))),
        "pascal": (k, k / positive),
        "poisson": (m,),
        "compound_poisson": (m / max(v / positive - 1, 0.1), max(v / positive - 1, 0.1)),
        "hypergeometric": (population, min(max(round(population * m / max(draws, 1)), x[-1]), population), draws),
        "logarithmic": (1 - 1 / (1 + positive),),
    }[name]
