"""The cost of a formula's frame, as a ratio to others in the same run: python -m benchmarks.formulas

A frame is that of benchmarks/frames.py, and starts from the formula's text. A truncation, mixture, order statistic or
change of variable is set against the frames of its parts. A sum of two continuous laws or a typed density is set
against the noncentral t's. Every frame starts with empty caches. Times are the processor's, so that a busy machine
does not count.
"""

import os

# mpmath is faster with gmpy2, which only the tests install.
os.environ["MPMATH_NOGMPY"] = "1"

import statistics
import sys
import time

import numpy as np

import engine
from benchmarks.timing import verdict
from engine.families.location_scale import _standard_table

LEVELS = np.array([0.001, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 0.999])
ROUNDS = 15

OF_PARTS = {
    "truncation": [
        "truncate(normal(1, 1), 0, inf)",
        "truncate(normal(0, 1), 20, inf)",
        "truncate(student_t(5.5), -inf, -2)",
        "truncate(gamma(0.6, 1), 0, 2)",
        "truncate(lognormal(0, 0.8), 0.5, 10)",
        "truncate(noncentral_t(10, 2), 0, 5)",
        "truncate(poisson(3), 1, inf)",
        "truncate(binomial(200, 0.3), 80, 99)",
    ],
    "mixture": [
        "mixture(0.25, normal(-2, 1), 0.75, normal(3, 0.5))",
        "mixture(0.5, exponential(0.3), 0.375, exponential(3), 0.125, exponential(30))",
        "mixture(0.875, normal(0, 1), 0.125, 3*student_t(4.5))",
        "mixture(0.25, 0, 0.75, poisson(5))",
        "mixture(0.5, binomial(30, 0.2), 0.5, negative_binomial(4, 0.6))",
    ],
    "order statistic": [
        "max(normal(0, 1), 30)",
        "min(gamma(3, 1), 10)",
        "order(cauchy(0, 1), 5, 11)",
        "order(logistic(0, 1), 4, 50)",
        "max(discrete_uniform(1, 6), 3)",
        "order(poisson(10), 3, 7)",
    ],
    "change of variable": [
        "exp(-gamma(3, 0.5))",
        "log(chi_square(5))",
        "abs(student_t(6.5))",
        "normal(1.5, 1)^2",
        "sqrt(beta(2, 3))",
        "uniform(0, 2)^3",
        "1/normal(3, 1)",
        "sqrt(poisson(5))",
        "abs(binomial(20, 0.5) - 8)",
    ],
}
NUMERICAL = {
    "sum of two continuous laws": [
        "normal(0, 1) + exponential(2)",
        "gamma(0.7, 1) + gamma(3, 3)",
        "lognormal(0, 0.5) + lognormal(0, 0.8)",
        "uniform(-1, 1) + normal(0, 0.3)",
        "uniform(0, 1) + uniform(0, 3)",
        "exponential(0.5) - exponential(2)",
        "normal(0, 1) + cauchy(0, 1)",
        "normal(0, 1) + student_t(3)",
        "logistic(0, 1) + cauchy(0, 1)",
        "normal(0, 1e-6) + uniform(0, 1)",
    ],
    "typed density": [
        "density(x^2, 0, 2)",
        "density(x*(1.2 - x)^2, 0, 1)",
        "density(1 + 0.3*cos(x)^2, 0, pi)",
        "density(x^3*exp(-x^2/2), 0, inf)",
        "density(exp(-x^4 + x^2), -inf, inf)",
        "density(1/sqrt(x), 0, 2)",
        "density(x - sin(x), 0, 2*pi)",
    ],
}
YARDSTICK = "noncentral_t(10, 2)"

CACHES = {
    value
    for name, module in list(sys.modules.items())
    if name.startswith(("engine.numerics.", "engine.families.", "engine.operations."))
    for value in vars(module).values()
    if hasattr(value, "cache_parameters") and value.cache_parameters()["maxsize"]
} - {_standard_table}
"""Those that hold work for recent numbers or formulas. The standard moments outlast any move of a slider."""


def empty_caches() -> None:
    for each in CACHES:
        each.cache_clear()


def frame(text: str) -> None:
    d = engine.parse(text)
    quantiles = d.ppf(LEVELS)
    x = np.linspace(quantiles[0], quantiles[-1], 400)
    x = d._at_or_below(x) if isinstance(d, engine.Discrete) else x
    d.pdf(x), d.cdf(x), d.mean(), d.var(), d.skewness(), d.kurtosis()


def ratio(text: str, others: list[str]) -> float:
    """Rivals take turns, and each is judged by its best."""
    best = np.full(1 + len(others), np.inf)
    for _ in range(ROUNDS):
        for index, each in enumerate([text, *others]):
            empty_caches()
            start = time.process_time()
            frame(each)
            best[index] = min(best[index], time.process_time() - start)
    own, theirs = best[0], best[1:].sum()
    print(f"{text:80}{own * 1e3:8.2f}{theirs * 1e3:8.2f}{own / theirs:8.2f}")
    return float(own / theirs)


def main(words: list[str]) -> int:
    """With words, only the kinds whose name holds one."""
    print(f"{'formula':80}{'ms':>8}{'rival':>8}{'ratio':>8}")
    results = []
    for kind, texts in (OF_PARTS | NUMERICAL).items():
        if not words or any(word in kind for word in words):
            is_numerical = kind in NUMERICAL
            rivals = [[YARDSTICK] if is_numerical else list(map(str, engine.parse(text).parts)) for text in texts]
            results.append((kind, list(map(ratio, texts, rivals)), 10 if is_numerical else 4))
    print()
    met = [
        verdict(f"{kind}, {label}", measured, target)
        for kind, ratios, target in results
        for label, measured in (("geometric mean", statistics.geometric_mean(ratios)), ("worst", max(ratios)))
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
