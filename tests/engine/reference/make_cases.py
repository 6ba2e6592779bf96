"""Draw parameter sets and tail points, and write their reference values.

    python -m tests.engine.reference.make_cases SEED FOLDER

Seed 1 gives tails.csv and moments.csv of tests/engine/data, in about two minutes.
"""

import csv
import functools
import math
import random
import sys
from multiprocessing import Pool
from pathlib import Path

import gmpy2

from tests.engine.reference.moments import moments
from tests.engine.reference.score import DISCRETE
from tests.engine.reference.sums import TooManyTerms
from tests.engine.reference.tails import EVALUATE, evaluate

TAIL_EXPONENTS = [0.45, 1.4, 6, 12, 30, 85, 250, 900]
BIG = 2**26


def draw(family, wide, rng):
    """One parameter set: from a slider's range, or (wide) from the whole documented range."""

    def log_uniform(low, high):
        return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.4g}")

    def pick(classroom, *whole):
        return log_uniform(*(rng.choice(whole) if wide else classroom))

    def signed(value):
        return rng.choice([-1, 1]) * value

    shape = lambda: pick((0.3, 50), (1e-3, 0.3), (50, 1e5), (1e5, BIG / 2), (1e5, BIG / 2))  # noqa: E731
    df = lambda: pick((1, 100), (0.1, 2), (100, 1e5), (1e5, BIG), (1e5, BIG))  # noqa: E731
    nc = lambda: pick((0.1, 100), (1e-6, 1), (100, 1e4), (1e4, 1e6), (1e6, BIG / 2))  # noqa: E731
    few = lambda: pick((1, 60), (0.5, 2), (60, 1e4))  # noqa: E731
    nc2 = lambda: pick((0.1, 30), (1e-3, 1), (30, 300))  # noqa: E731
    scale = lambda: pick((0.2, 10), (1e-6, 1e6))  # noqa: E731
    loc = lambda: signed(pick((0.1, 10), (1e-3, 1e4)))  # noqa: E731
    count = lambda: max(1, round(pick((2, 200), (200, 1e5), (1e5, BIG))))  # noqa: E731

    def p():
        value = pick((0.05, 0.95), (1e-7, 0.5))
        return round(1 - value, 11) if wide and rng.random() < 0.3 else value

    def interval():
        low = loc()
        return low, float(f"{low + abs(low) * log_uniform(0.1, 10):.6g}")

    def triangular():
        low, high = interval()
        return {"low": low, "peak": float(f"{rng.uniform(low, high):.6g}"), "high": high}

    def hypergeometric():
        population = count() + 8
        part = lambda: min(population - 1, max(1, round(population * log_uniform(0.02, 0.98))))  # noqa: E731
        return {"population": population, "successes": part(), "draws": part()}

    located = lambda: {"loc": loc(), "scale": scale()}  # noqa: E731
    return {
        "normal": lambda: {"mu": loc(), "sigma": scale()},
        "half_normal": lambda: {"mu": rng.choice([0, loc()]), "sigma": scale()},
        "lognormal": lambda: {"mu": signed(pick((0.1, 3), (1e-3, 30))), "sigma": pick((0.1, 2), (1e-4, 6))},
        "uniform": lambda: dict(zip(("low", "high"), interval(), strict=False)),
        "triangular": triangular,
        "exponential": lambda: {"scale": scale()},
        "laplace": located, "cauchy": located, "logistic": located,
        "gumbel_max": located, "gumbel_min": located, "moyal": located,
        "truncated_cauchy": lambda: {"loc": 0, "scale": log_uniform(0.2, 5), "low": -few(), "high": few()},
        "hyperexponential": lambda: {"weight": p(), "rate1": scale(), "rate2": scale()},
        "gamma": lambda: {"shape": shape(), "scale": scale()},
        "generalized_gamma": lambda: {
            "shape": pick((0.3, 20), (0.05, 1e5)), "power": signed(log_uniform(0.3, 8)), "scale": scale()
        },
        "chi_square": lambda: {"df": df()},
        "chi": lambda: {"df": df()},
        "maxwell": lambda: {"scale": scale()},
        "rayleigh": lambda: {"scale": scale()},
        "weibull": lambda: {"shape": pick((0.4, 10), (0.1, 1e4)), "scale": scale()},
        "pareto": lambda: {"shape": pick((0.5, 10), (0.1, 1e4)), "scale": scale()},
        "beta": lambda: {"a": shape(), "b": shape()},
        "f": lambda: {"df1": df(), "df2": df()},
        "student_t": lambda: {"df": df()},
        "noncentral_chi_square": lambda: {"df": df(), "nc": nc()},
        "noncentral_gamma": lambda: {"shape": shape(), "nc": nc(), "scale": scale()},
        "noncentral_beta": lambda: {"a": shape(), "b": shape(), "nc": nc()},
        "noncentral_f": lambda: {"df1": df(), "df2": df(), "nc": nc()},
        "noncentral_t": lambda: {"df": df(), "nc": signed(pick((0.1, 10), (1e-3, 1), (10, 40), (40, 11585)))},
        "doubly_noncentral_f": lambda: {"df1": few(), "df2": few(), "nc1": nc2(), "nc2": nc2()},
        "doubly_noncentral_t": lambda: {"df": few(), "nc1": signed(pick((0.1, 6), (6, 15))), "nc2": nc2()},
        "bernoulli": lambda: {"p": p()},
        "binomial": lambda: {"n": count(), "p": p()},
        "geometric": lambda: {"p": p()},
        "negative_binomial": lambda: {"k": pick((0.5, 50), (1e-3, 1e6)), "p": p()},
        "pascal": lambda: {"k": round(pick((1, 50), (1, 1e6))), "p": p()},
        "poisson": lambda: {"mu": pick((0.1, 100), (1e-6, 0.1), (100, 1e5), (1e5, BIG), (1e5, BIG))},
        "compound_poisson": lambda: {
            "clusters": pick((0.3, 15), (0.01, 300)), "per_cluster": pick((0.3, 15), (0.01, 300))
        },
        "hypergeometric": hypergeometric,
        "logarithmic": lambda: {"p": round(1 - pick((0.05, 0.9), (1e-3, 0.999)), 7)},
    }[family]()  # fmt: skip


def support(family, params):
    if "low" in params:
        return params["low"], params["high"]
    match family:
        case "beta" | "noncentral_beta" | "bernoulli":
            return 0, 1
        case "binomial":
            return 0, params["n"]
        case "hypergeometric":
            population, successes, draws = params.values()
            return max(0, draws + successes - population), min(successes, draws)
    if "loc" in params or family in ("normal", "student_t", "noncentral_t", "doubly_noncentral_t"):
        return -math.inf, math.inf
    starts = {"half_normal": "mu", "pareto": "scale", "pascal": "k"}
    return params[starts[family]] if family in starts else int(family in ("geometric", "logarithmic")), math.inf


def coordinate(family, params, mean, sd):
    """A map from u in the reals onto the support, with u = 0 near the bulk and about one sd per unit."""
    low, high = support(family, params)
    if family in DISCRETE:
        return lambda u: int(min(high, max(low, round(mean + sd * math.sinh(u)))))
    if math.isinf(low):
        center = params.get("loc", params.get("nc", params.get("nc1", 0))) if mean is None else mean
        return lambda u: center + (sd or params.get("scale", 1)) * math.sinh(u)
    if math.isinf(high):
        center = params.get("scale", 1 + params.get("nc", 0) / params.get("df1", 1)) if mean is None else mean - low
        step = min(1, sd / center) if sd else 1
        return lambda u: low + center * math.exp(step * u)
    odds, step = (mean - low) / (high - mean), min(1, sd * (high - low) / ((mean - low) * (high - mean)))
    return lambda u: low + (high - low) / (1 + math.exp(-step * u) / odds)


def logs(density, lower, upper):
    """The log of a tail near one is taken from the other tail, which holds the digits."""
    tails = (gmpy2.log1p(-b) if a > b else gmpy2.log(a) for a, b in ((lower, upper), (upper, lower)))
    return float(gmpy2.log(density)), *map(float, tails)


def tail_points(family, params, mean, sd):
    """Rows (x, log density, log cdf, log sf) near each tail size, on both sides."""
    to_x, (low, high) = coordinate(family, params, mean, sd), support(family, params)

    @functools.cache
    def at(x):
        return logs(*evaluate(family, params, x))

    def probe(u):
        try:
            x = to_x(u)
        except OverflowError:
            return None
        if family in DISCRETE:
            return x
        x = float(f"{x:.14g}")
        wrong_side = family.endswith("central_t") and x * params.get("nc", params.get("nc1")) < 0
        if wrong_side and abs(params.get("nc", 0)) > 40:
            return None
        return x if low < x < high and 1e-290 < abs(x) < 1e290 else None

    def depth(u, column):
        """sqrt(-log tail), which is nearly linear in u; inf where there is no value."""
        x = probe(u)
        try:
            return math.inf if x is None else math.sqrt(max(0, -at(x)[column]))
        except TooManyTerms:
            return math.inf

    found = {probe(0)} - {None}
    for side, column in ((-1, 1), (1, 2)):
        seen = {u: depth(side * u, column) for u in (1e-9, 0.7)}
        for exponent in TAIL_EXPONENTS:
            target = math.sqrt(exponent * math.log(10))
            for _ in range(9):
                inside = sorted(u for u in seen if seen[u] < target)
                if not inside or any(abs(r / target - 1) < 0.07 for r in seen.values()):
                    break
                inner, outer = inside[-1], min((u for u in seen if seen[u] >= target), default=None)
                other = outer or (inside[-2] if len(inside) > 1 else inner / 2)
                slope = (seen.get(other, 0) - seen[inner]) / (other - inner)
                u = inner + (target - seen[inner]) / slope if 0 < slope < math.inf else math.inf
                if outer:
                    u = u if inner + (outer - inner) / 10 < u < outer else (inner + outer) / 2
                u = min(u, 3 * inner + 1)
                seen[u] = depth(side * u, column)
            nearest = min(seen, key=lambda u: abs(seen[u] - target))
            if seen[nearest] < math.inf or family in DISCRETE:
                found.add(probe(side * nearest))
            if max(r for r in [0, *seen.values()] if r < math.inf) < 0.6 * target:
                break
    found.discard(None)
    if family in DISCRETE:
        found.update(end for end in (low, high) if abs(end - mean) < 500)
    return [(x, *at(x)) for x in sorted(found)]


def build(job):
    seed, family, index, wide = job
    params = draw(family, wide, random.Random(f"{seed} {family} {index} {wide}"))
    values = [None if m is None else float(m) for m in moments(family, params)]
    key = [family, "whole" if wide else "slider", " ".join(f"{k}={v!r}" for k, v in params.items())]
    points = tail_points(family, params, values[0], values[1] and math.sqrt(values[1]))
    return [key + list(map(repr, point)) for point in points], key + ["none" if v is None else repr(v) for v in values]


def main(seed, folder):
    Path(folder).mkdir(parents=True, exist_ok=True)
    hard = {"gamma", "chi_square", "beta", "f", "student_t", "poisson", "binomial", "hypergeometric"}
    jobs = []
    for family in EVALUATE:
        sets = (4, 10) if family in hard or family.startswith("noncentral") else (3, 3)
        jobs += [(seed, family, i, wide) for wide in (False, True) for i in range(sets[wide])]
    with Pool() as pool:
        results = pool.map(build, jobs, chunksize=1)
    for name, header, rows in (
        ("tails.csv", ["x", "logpdf", "logcdf", "logsf"], [row for points, _ in results for row in points]),
        ("moments.csv", ["mean", "var", "skewness", "kurtosis"], [row for _, row in results]),
    ):
        with (Path(folder) / name).open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([["family", "range", "params", *header], *rows])


if __name__ == "__main__":
    main(*sys.argv[1:])
