"""`evaluate(family, params, x)` gives the density or mass, P(X <= x) and P(X > x), at 320 bits."""

from gmpy2 import mpfr

from tests.engine.reference.families import having

EVALUATE = having("evaluate")


def evaluate(family, params, x):
    """x must lie inside the support (strictly, for a continuous family)."""
    return EVALUATE[family](mpfr(x), **{name: mpfr(value) for name, value in params.items()})
