"""How time and memory grow with the number of points: python -m benchmarks.scaling

The job is the density and the cdf, at each family's defaults, on points between its 0.1% and 99.9% quantiles.
Memory is tracemalloc's peak, which includes NumPy's arrays, over that job and a million quantiles and draws.
"""

import sys
import tracemalloc
from functools import partial

import numpy as np

import engine
from benchmarks.timing import best_times, verdict

SIZES = (400, 4_000, 100_000, 1_000_000)


def evaluate(d: engine.Distribution, x: np.ndarray) -> None:
    d.pdf(x), d.cdf(x)


def points(d: engine.Distribution, size: int) -> np.ndarray:
    x = np.linspace(d.ppf(0.001), d.isf(0.001), size)
    return np.round(x) if d.discrete else x


def peak_megabytes(d: engine.Distribution) -> float:
    tracemalloc.start()
    evaluate(d, points(d, SIZES[-1]))
    d.ppf(np.linspace(0.001, 0.999, SIZES[-1]))
    d.sample(SIZES[-1], rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    rows = []
    print(f"{'family':24}{'4e3/400':>9}{'1e6/1e5':>9}{'s at 1e6':>10}{'MB':>6}")
    for name, family in engine.FAMILIES.items():
        d = family()
        few, more = best_times(*(partial(evaluate, d, points(d, size)) for size in SIZES[:2]), rounds=20)
        # Ten runs of the smaller job take as long as one of the larger, so both meet the same noise.
        tenth, whole = (points(d, size) for size in SIZES[2:])
        tenfold, once = best_times(
            lambda d=d, x=tenth: [evaluate(d, x) for _ in range(10)], partial(evaluate, d, whole), rounds=3
        )
        rows.append((more / few, 10 * once / tenfold, peak_megabytes(d)))
        print(f"{name:24}{rows[-1][0]:9.1f}{rows[-1][1]:9.1f}{once:10.2f}{rows[-1][2]:6.0f}", flush=True)
    small, large, memory = np.array(rows).T
    print(f"\nfrom 1e5 to 1e6 points: median {np.median(large):.3g}, from {large.min():.3g} to {large.max():.3g}")
    met = [
        verdict("time for 4,000 points over time for 400, worst family", small.max(), 10),
        verdict("MB for a million points, worst family", memory.max(), 500),
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
