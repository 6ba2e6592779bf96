"""The same distributions in scipy.stats, an independent peer for tests and benchmarks."""

import math

from scipy import stats as s

from tests.engine.reference.score import DISCRETE, MOMENTS

FROZEN = {
    "normal": lambda mu, sigma: s.norm(mu, sigma),
    "half_normal": lambda mu, sigma: s.halfnorm(mu, sigma),
    "lognormal": lambda mu, sigma: s.lognorm(sigma, scale=math.exp(mu)),
    "uniform": lambda low, high: s.uniform(low, high - low),
    "triangular": lambda low, peak, high: s.triang((peak - low) / (high - low), low, high - low),
    "gamma": lambda shape, scale: s.gamma(shape, scale=scale),
    "generalized_gamma": lambda shape, power, scale: s.gengamma(shape, power, scale=scale),
    "weibull": lambda shape, scale: s.weibull_min(shape, scale=scale),
    "pareto": lambda shape, scale: s.pareto(shape, scale=scale),
    "f": lambda df1, df2: s.f(df1, df2),
    "noncentral_gamma": lambda shape, nc, scale: s.ncx2(2 * shape, 2 * nc, scale=scale / 2),
    "noncentral_f": lambda df1, df2, nc: s.ncf(df1, df2, nc),
    "negative_binomial": lambda k, p: s.nbinom(k, p),
    "pascal": lambda k, p: s.nbinom(k, p, loc=k),
    "hypergeometric": lambda population, successes, draws: s.hypergeom(population, successes, draws),
    "exponential": s.expon, "laplace": s.laplace, "chi_square": s.chi2, "chi": s.chi,
    "maxwell": s.maxwell, "rayleigh": s.rayleigh, "beta": s.beta, "student_t": s.t,
    "cauchy": s.cauchy, "logistic": s.logistic, "gumbel_max": s.gumbel_r, "gumbel_min": s.gumbel_l,
    "moyal": s.moyal, "noncentral_chi_square": s.ncx2, "noncentral_t": s.nct, "bernoulli": s.bernoulli,
    "binomial": s.binom, "geometric": s.geom, "poisson": s.poisson, "logarithmic": s.logser,
}  # fmt: skip


class SciPyDistribution:
    """A frozen SciPy distribution under the engine's method names."""

    def __init__(self, family, params):
        self.frozen = FROZEN[family](**params)
        self.discrete = family in DISCRETE

    def __getattr__(self, name):
        if name in MOMENTS:
            return lambda: self.frozen.stats("mvsk"[MOMENTS.index(name)])
        return getattr(self.frozen, name.replace("pdf", "pmf") if self.discrete else name)
