"""The entropy against closed forms, and against a plain integral over the quantiles."""

import math

import mpmath
import numpy as np
import pytest

import engine
from engine import entropy
from tests.engine.cases import classroom, close, every_family, whole_range
from tests.engine.members import covers, is_quick

mp = mpmath.MPContext()
mp.prec = 400
NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)


def over_quantiles(d):
    """The mean of -log f(Q(p)), by Gauss's rule in log p on either side, with cuts at the corners."""
    total = 0
    for quantile, log_tail in ((d.ppf, d.logcdf), (d.isf, d.logsf)):
        cuts = [-32, -24, -17, -12, -8, -6, -4.5, -3, -2, -1.5, -1.1, -0.85, 0, *log_tail([0, *d._corners])]
        cuts = np.unique(np.clip(cuts, -32, math.log(0.5)))
        radii = np.diff(cuts)[:, None] / 2
        p = np.exp(cuts[:-1, None] + radii * (1 + NODES))
        total -= (radii * WEIGHTS * p * d.logpdf(quantile(p))).sum()
    return total


@every_family
@covers("entropy")
def test_against_a_plain_integral_or_sum(family):
    if not family.discrete:
        assert family().entropy() == pytest.approx(over_quantiles(family()), abs=1e-10)
    for d in classroom(family, 2) if family.discrete else ():
        masses = d.pmf(np.arange(d.ppf(1e-20), d.isf(1e-20) + 1))
        assert d.entropy() == close(-math.fsum(p * math.log(p) for p in masses if p), 1e-11), d


@pytest.mark.parametrize("family", [f for f in engine.FAMILIES.values() if not f.discrete])
def test_closed_forms_and_rescalings_agree_with_the_panels(family):
    for d in filter(is_quick, classroom(family, 2)[1:]):
        with np.errstate(all="ignore"):
            assert d.entropy() == pytest.approx(entropy.of_continuous(d), abs=1e-10), d


@every_family
def test_every_member_has_one_below_the_normals(family):
    """Of all laws with one variance the normal has the most, and a count gains 1/12 by being spread over its cell."""
    for d in filter(is_quick, whole_range(family, 3)[3:]):
        assert math.isfinite(d.entropy()), d
        if d.std() > 1e-300:
            most = math.log(math.hypot(d.std(), d.discrete / math.sqrt(12))) + math.log(2 * math.pi * math.e) / 2
            assert d.entropy() <= most + 1e-9 * max(1, abs(most)), d


def of_t(df):
    half = mp.mpf(df) / 2
    return (half + 0.5) * (mp.digamma(half + 0.5) - mp.digamma(half)) + mp.log(mp.sqrt(df) * mp.beta(half, 0.5))


def of_f(df1, df2):
    a, b = mp.mpf(df1) / 2, mp.mpf(df2) / 2
    psi = mp.digamma
    return mp.log(b / a * mp.beta(a, b)) + (1 - a) * psi(a) - (1 + b) * psi(b) + (a + b) * psi(a + b)


def of_trial(p):
    return -mp.mpf(p) * mp.log(p) - (1 - mp.mpf(p)) * mp.log1p(-p)


def of_poisson(mu):
    return mp.log(2 * mp.pi * mp.e * mu) / 2 - 1 / (12 * mu) - 1 / (24 * mu**2)


@pytest.mark.parametrize(
    ("d", "expected"),
    [
        *((engine.StudentT(df), of_t(df)) for df in (1e-30, 1e-3, 0.05, 1, 7, 1e8)),
        *((engine.F(*df), of_f(*df)) for df in [(1e-20, 3), (0.01, 0.02), (1, 1), (5, 1e-9), (1e8, 1e8)]),
        *((engine.Bernoulli(p), of_trial(p)) for p in (1e-300, 1e-20, 0.3, 1 - 1e-15)),
        *((engine.Geometric(p), of_trial(p) / p) for p in (1e-16, 1e-9, 1e-3, 0.5, 1 - 1e-12)),
        *((engine.Poisson(mu), of_poisson(mu)) for mu in (1e4, 3e5, 2.0**26)),
        (engine.Poisson(1e-100), 1e-100 * (1 + 100 * mp.log(10))),
        (engine.Poisson(0), 0),
        (engine.Cauchy(1e300, 1e-300), mp.log(4 * mp.pi * 1e-300)),
        (engine.Logistic(5, 1e300), 2 + mp.log(1e300)),
        (engine.GumbelMin(), 1 + mp.euler),
        (engine.Weibull(0.01, 3), mp.euler * (1 - 100) + mp.log(300) + 1),
        (engine.Beta(0.5, 0.5), mp.log(mp.pi / 4)),
        (engine.FoldedNormal(1e200, 1e-200), mp.log(1e-200 * mp.sqrt(2 * mp.pi * mp.e))),
        (engine.Hyperexponential(0.25, 1e290, 1), of_trial(0.25) + 1 - mp.log(1e290) / 4),
        (engine.TruncatedCauchy(1e40, 1e-10, 0, 1e50), mp.log(4 * mp.pi * 1e-10)),
    ],
    ids=lambda each: str(each)[:50],
)
def test_poles_heavy_tails_and_huge_counts(d, expected):
    assert d.entropy() == close(float(expected), 1e-10)


@pytest.mark.parametrize(("a", "b"), [(1e-25, 1e-20), (0.01, 3), (0.5, 0.5), (3e7, 0.02), (1e7, 1e7)])
def test_a_slight_noncentrality_leaves_the_closed_form(a, b):
    assert engine.NoncentralBeta(a, b, 1e-200).entropy() == close(engine.Beta(a, b).entropy(), 1e-10)
    assert engine.NoncentralGamma(a, 1e-200, b).entropy() == close(engine.Gamma(a, b).entropy(), 1e-10)


def test_what_floats_cannot_resolve_is_refused():
    with np.errstate(all="ignore"), pytest.raises(ValueError, match="out of reach"):
        entropy.of_continuous(engine.HalfNormal(1e300, 1))
