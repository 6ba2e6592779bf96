"""The cost of a fit, as a ratio to SciPy's on the same values: python -m benchmarks.fits

Every continuous family that SciPy also has is fitted, with the same parameters free. Ogive's time includes the standard
errors, which SciPy does not give. Times are the processor's, and the least of several.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

from scipy import stats

import engine
from benchmarks.timing import verdict
from engine.inference.fitting.public import fit, rank

SIZES = (100, 1000, 10_000)
ROUNDS = 5

AT_ZERO, STANDARD = {"floc": 0}, {"floc": 0, "fscale": 1}
PEERS: dict[str, tuple[str, dict[str, int]]] = {
    "normal(10, 2)": ("norm", {}),
    "cauchy(10, 2)": ("cauchy", {}),
    "laplace(10, 2)": ("laplace", {}),
    "logistic(10, 2)": ("logistic", {}),
    "skew_normal(10, 2, 3)": ("skewnorm", {}),
    "gumbel_max(10, 2)": ("gumbel_r", {}),
    "gumbel_min(10, 2)": ("gumbel_l", {}),
    "gev(10, 2, 0.1)": ("genextreme", {}),
    "landau(10, 2)": ("landau", {}),
    "moyal(10, 2)": ("moyal", {}),
    "crystal_ball(10, 2, 1, 4)": ("crystalball", {}),
    "student_t(5)": ("t", STANDARD),
    "chi_square(5)": ("chi2", STANDARD),
    "f(6, 12)": ("f", STANDARD),
    "chi(3)": ("chi", STANDARD),
    "noncentral_t(8, 2)": ("nct", STANDARD),
    "noncentral_chi_square(4, 6)": ("ncx2", STANDARD),
    "noncentral_f(6, 12, 5)": ("ncf", STANDARD),
    "exponential(2)": ("expon", AT_ZERO),
    "gamma(3, 2)": ("gamma", AT_ZERO),
    "weibull(1.5, 2)": ("weibull_min", AT_ZERO),
    "lognormal(1, 0.5)": ("lognorm", AT_ZERO),
    "log_logistic(3, 2)": ("fisk", AT_ZERO),
    "inverse_gaussian(2, 5)": ("invgauss", AT_ZERO),
    "pareto(3, 2)": ("pareto", AT_ZERO),
    "inverse_gamma(4, 2)": ("invgamma", AT_ZERO),
    "generalized_pareto(1, 2, 0.2)": ("genpareto", {}),
    "half_normal(1, 2)": ("halfnorm", {}),
    "folded_normal(3, 2)": ("foldnorm", AT_ZERO),
    "rayleigh(2)": ("rayleigh", AT_ZERO),
    "rice(4, 2)": ("rice", AT_ZERO),
    "maxwell(2)": ("maxwell", AT_ZERO),
    "generalized_gamma(2, 1.5, 2)": ("gengamma", AT_ZERO),
    "uniform(1, 3)": ("uniform", {}),
    "beta(2, 5)": ("beta", STANDARD),
    "triangular(1, 2, 5)": ("triang", {}),
    "trapezoid(1, 2, 4, 5)": ("trapezoid", {}),
    "von_mises(0.1, 8)": ("vonmises", {"fscale": 1}),
}


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return max(min(times), 1e-6)


def ratio(text: str, size: int) -> float:
    d, (name, held) = engine.parse(text), PEERS[text]
    x = d.sample(size, 1)
    own = seconds(lambda: fit(type(d), x).errors)
    with warnings.catch_warnings(action="ignore"):
        theirs = seconds(partial(getattr(stats, name).fit, x, **held))
    print(f"{text:32}{size:8}{own * 1e3:10.2f}{theirs * 1e3:10.2f}{own / theirs:8.2f}")
    return own / theirs


def main() -> int:
    print(f"{'distribution':32}{'values':>8}{'ms':>10}{'SciPy':>10}{'ratio':>8}")
    medians = {size: statistics.median(ratio(text, size) for text in PEERS) for size in SIZES}
    print()
    for d in (engine.Gamma(3, 2), engine.Poisson(4)):
        print(f"A ranking of 1,000 draws from {d}: {seconds(partial(rank, d.sample(1000, 1))):.2f} s")
    met = [verdict(f"the median fit of {size:,} values, over SciPy's", medians[size], 2) for size in SIZES]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
