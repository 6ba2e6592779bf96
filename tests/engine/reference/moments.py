"""Raw moments and the four usual summaries at 320 bits, with None where one does not exist."""

from gmpy2 import mpfr

from tests.engine.reference.families import having

RAW_MOMENT = having("raw_moment")


def moments(family, params):
    exact = {name: mpfr(value) for name, value in params.items()}
    m1, m2, m3, m4 = (RAW_MOMENT[family](k, **exact) for k in (1, 2, 3, 4))
    var = None if m2 is None else m2 - m1**2
    skewness = None if m3 is None else (m3 - 3 * m1 * m2 + 2 * m1**3) / var**1.5
    kurtosis = None if m4 is None else (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / var**2 - 3
    return m1, var, skewness, kurtosis
