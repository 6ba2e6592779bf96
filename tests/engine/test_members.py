"""What holds for all members alike: any scale, any type of argument, and a test for each."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import engine
from tests.engine import (  # noqa: F401
    test_entropy,
    test_far_formulas,
    test_hazard,
    test_intervals,
    test_inverses,
    test_sampling,
    test_solving,
    test_summaries,
    test_transforms,
)
from tests.engine.cases import classroom, close, every_family
from tests.engine.members import COVERED, covers
from tests.engine.reference.families import having

DECLARATIONS = {"id", "title", "group", "aliases", "special_cases", "formula", "discrete", "parameters"}
LENGTHS = {"mu", "sigma", "loc", "scale", "low", "peak", "high"}
SCALABLE = [
    family
    for family in engine.FAMILIES.values()
    if family is engine.Hyperexponential
    or (
        having("LENGTHS").get(family.id, LENGTHS) & set(family().values)
        and not family.discrete
        and family is not engine.Lognormal
    )
]
FUNCTIONS = ["pdf", "logpdf", "cdf", "sf", "logcdf", "logsf", "log_tails", "hazard", "log_hazard", "ppf", "isf", "cf"]
FUNCTIONS += ["ilogcdf", "ilogsf", "interval"]
FUNCTIONS += ["pmf", "logpmf", "pgf", "left_quantile", "right_quantile", "abs_cdf", "abs_sf", "abs_logcdf", "abs_logsf"]


@every_family
def test_every_public_member_has_a_test(family):
    public = {name for name in dir(family) if not name.startswith("_")}
    assert public - DECLARATIONS - set(family().values) - COVERED == set()


@every_family
@covers("parts", "digits")
def test_a_family_has_no_parts_and_nine_digits(family):
    assert (family().parts, family().digits(), family().digits(1e-300)) == ((), 9, 9)


def rescaled(d, factor):
    if d.id == "hyperexponential":
        return d.replace(rate1=d.rate1 / factor, rate2=d.rate2 / factor)
    lengths = having("LENGTHS").get(d.id, LENGTHS)
    return d.replace(**{name: value * factor for name, value in d.values.items() if name in lengths})


@pytest.mark.parametrize("family", SCALABLE)
@covers("values", "replace")
def test_every_member_follows_a_change_of_scale(family):
    """The factors are powers of two, so that scaling rounds nothing."""
    for d in classroom(family, 1):
        assert d.replace(**family().values) == family()
        p, t = np.array([0.15, 0.3, 0.45]), np.array([-3, 0.01, 1])
        x = np.concatenate([d.ppf(p), d.isf(p), d.isf([1e-6])])
        for power in (-990, -400, 400, 990):
            factor = 2.0 ** (power // 7 if family is engine.TruncatedCauchy else power)
            big = rescaled(d, factor)
            assert [*big.cdf(x * factor), *big.sf(x * factor)] == close([*d.cdf(x), *d.sf(x)]), big
            assert big.pdf(x * factor) * factor == close(d.pdf(x)), big
            assert big.hazard(x * factor) * factor == close(d.hazard(x)), big
            assert np.array([big.ppf(p), big.isf(p)]) / factor == close(np.array([d.ppf(p), d.isf(p)])), big
            a, b = x[1], x[1] + (x[2] - x[1]) / 512
            assert big.log_between(a * factor, b * factor) == close(d.log_between(a, b), 1e-11), big
            assert np.abs(big.cf(t / factor) - d.cf(t)).max() < 1e-10, big
            assert big.entropy() == close(d.entropy() + math.log(factor)), big
            assert big.ilogsf(np.log1p(-p)) / factor == close(d.ilogsf(np.log1p(-p))), big
            for name in ("mean", "std", "median", "mode"):
                assert getattr(big, name)() / factor == close(getattr(d, name)()), (big, name)
            assert [big.skewness(), big.kurtosis()] == close([d.skewness(), d.kurtosis()]), big
            assert big.standardized_moment(7) == close(d.standardized_moment(7)), big
            assert big.sample(20, 3) / factor == close(d.sample(20, 3)), big


@every_family
def test_the_type_of_an_argument_does_not_matter(family):
    d = family()
    whole, parts = [0, 1, 3, 100], [0.125, 0.75]
    arguments = [
        *(np.array(whole, kind) for kind in (np.uint8, np.uint64, np.int8, object)),
        *(np.array(parts, kind) for kind in (np.float16, np.float32, np.longdouble)),
        pd.Series(parts, index=[7, 3], dtype="float32"),
        pd.Series(whole, dtype="UInt8"),
        [Fraction(1, 8), 2**64 + 1],
    ]
    for method in (getattr(d, name) for name in FUNCTIONS if hasattr(d, name)):
        for given in arguments:
            np.testing.assert_array_equal(method(given), method([float(each) for each in given]), str(method))
        np.testing.assert_array_equal(method([10**400, 1, -(10**400)]), method([math.inf, 1, -math.inf]))
        np.testing.assert_array_equal(method(10**400), method(math.inf))
    assert d.central_moment(np.uint8(2)) == close(d.var())
    assert d.sample(np.uint8(200), np.uint8(1)).tolist() == d.sample(200, 1).tolist()
