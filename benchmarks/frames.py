"""The cost of a frame, as a ratio to scipy.stats in the same run: python -m benchmarks.frames

A frame is what the explorer needs after a slider moves: construct, nine quantiles, the density and the cdf at 400
points, and four moments. Each family is timed at its defaults and at the slider-range parameter sets of the reference
data. Every frame starts with empty caches. Where SciPy's frame takes over half a second, it is timed once, only at
the defaults, and cut short after the call in which that time is up. Such a ratio is an upper bound.
"""

import os

# mpmath is faster with gmpy2, which only the tests install.
os.environ["MPMATH_NOGMPY"] = "1"

import statistics
import sys
import time
import warnings
from functools import cache, partial

import numpy as np

import engine
from benchmarks.timing import best_times, verdict
from tests.engine.reference import peer, score
from tests.engine.reference.families import having

LEVELS = np.array([0.001, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 0.999])
Values = dict[str, float]
SINGLY = having("nearest_peer")
ROUNDS = 15
SLOW = 0.5
"""Seconds. It is also about the time that SciPy gets for all the rounds at one parameter set."""

CACHES = {
    value
    for name, module in list(sys.modules.items())
    if name.startswith(("engine.numerics.", "engine.families."))
    for value in vars(module).values()
    if hasattr(value, "cache_parameters") and value.cache_parameters()["maxsize"]
}
"""Those that hold tables for recent parameters."""


def grid(quantiles: np.ndarray, discrete: bool) -> np.ndarray:
    x = np.linspace(quantiles[0], quantiles[-1], 400)
    return np.round(x) if discrete else x


def engine_frame(family: str, values: Values) -> None:
    for each in CACHES:
        each.cache_clear()
    d = engine.FAMILIES[family](**values)
    x = grid(d.ppf(LEVELS), d.discrete)
    d.pdf(x), d.cdf(x), d.mean(), d.var(), d.skewness(), d.kurtosis()


def scipy_frame(family: str, values: Values) -> None:
    d, discrete = (peer.FROZEN.get(family) or SINGLY[family])(**values), family in score.DISCRETE
    deadline = time.perf_counter() + SLOW
    x = grid(d.ppf(LEVELS), discrete)
    for method, argument in ((d.pmf if discrete else d.pdf, x), (d.cdf, x), (d.stats, "mvsk")):
        if time.perf_counter() < deadline:
            method(argument)


def frame_times(family: str, values: Values) -> list[float]:
    ours, theirs = partial(engine_frame, family, values), partial(scipy_frame, family, values)
    [first] = best_times(theirs, rounds=1)
    if first > SLOW:
        return [*best_times(ours, rounds=ROUNDS), first]
    return best_times(ours, theirs, rounds=min(ROUNDS, 2 + int(SLOW / first)))


@cache
def slider_sets() -> list[tuple[str, Values]]:
    return [(name, score.parse(params)) for name, kind, params in score.load(score.DATA, 1e-9) if kind == "slider"]


def family_times(family: str) -> list[list[float]]:
    at_defaults = frame_times(family, engine.FAMILIES[family]().values)
    if at_defaults[1] > SLOW:
        return [at_defaults]
    return [at_defaults, *(frame_times(family, values) for name, values in slider_sets() if name == family)]


def main() -> int:
    # SciPy's own integrals warn.
    warnings.simplefilter("ignore")
    typical, worst, slow = {}, {}, set()
    print(f"{'family':24}{'ms':>8}{'SciPy ms':>10}{'ratio':>9}{'worst':>9}")
    for family in engine.FAMILIES:
        if family in peer.FROZEN or family in SINGLY:
            ours, theirs = np.array(family_times(family)).T
            typical[family], worst[family] = statistics.geometric_mean(ours / theirs), max(ours / theirs)
            if theirs.max() > SLOW:
                slow.add(family)
            times = f"{ours.mean() * 1e3:8.2f}{theirs.mean() * 1e3:10.2f}"
            print(f"{family:24}{times}{typical[family]:9.2g}{worst[family]:9.2g}")
    print("\nnoncentral chi-square, df = 1e6")
    large = {nc: frame_times("noncentral_chi_square", {"df": 1e6, "nc": nc}) for nc in (6e3, 6e4, 6e5, 6e6, 6e7)}
    for nc, (our_time, their_time) in large.items():
        print(f"nc = {nc:<19g}{our_time * 1e3:8.2f}{their_time * 1e3:10.2f}{our_time / their_time:9.2g}")
    print()
    shared = [family for family in typical if family not in SINGLY]
    quick = statistics.geometric_mean(typical[each] for each in shared if each not in slow)
    print(f"geometric mean without the {len(slow)} families in which SciPy is slow: {quick:.3g}")
    met = [
        verdict("geometric mean of the ratios", statistics.geometric_mean(typical[each] for each in shared), 0.75),
        verdict("studentized range", worst["studentized_range"], 0.05),
        verdict("worst ratio of any family and parameter set", max(worst[each] for each in shared), 5),
        verdict("noncentral chi-square at nc = 6e7", large[6e7][0] / large[6e7][1], 0.5),
        verdict("its cost at nc = 6e7 over that at 6e3", large[6e7][0] / large[6e3][0], 1.5),
        verdict("doubly noncentral over SciPy's singly noncentral, worst", max(worst[each] for each in SINGLY), 15),
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
