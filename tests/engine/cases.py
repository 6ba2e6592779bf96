"""Seeded parameter sets that reach from the sliders' ranges to the corners of each declared domain."""

import math
import random

import pytest

import engine

every_family = pytest.mark.parametrize("family", engine.FAMILIES.values(), ids=engine.FAMILIES)
discrete_families = pytest.mark.parametrize("family", [f for f in engine.FAMILIES.values() if f.discrete])


def slider_value(parameter, rng):
    low, high = parameter.slider
    value = math.exp(rng.uniform(math.log(low), math.log(high))) if parameter.logarithmic else rng.uniform(low, high)
    return round(value) if parameter.domain.integer else value


def wild_value(parameter, rng):
    domain, kind = parameter.domain, rng.random()
    if kind < 0.25:
        return slider_value(parameter, rng)
    if kind < 0.45:
        return rng.choice([domain.low, domain.high, 0, 0.5, 1, 2])
    low = max(domain.low, 1e-300 if rng.random() < 0.2 else 1e-9)
    high = min(domain.high, 1e300 if rng.random() < 0.2 else 2e8)
    value = math.exp(rng.uniform(math.log(low), math.log(high)))
    if domain.high == 1 and rng.random() < 0.4:
        value = 1 - value
    if (domain.low < 0 or domain.either_sign) and rng.random() < 0.5:
        value = -value
    return round(value) if domain.integer else value


def drawn(family, count, value=slider_value):
    """`count` valid distributions, the same ones on every run."""
    rng, found = random.Random(f"{family.id} {value.__name__}"), []
    while len(found) < count:
        try:
            found.append(family(**{each.name: value(each, rng) for each in family.parameters}))
        except engine.ParameterError:
            continue
    return found


def classroom(family, count=3):
    return [family(), *drawn(family, count)]


def whole_range(family, count=25):
    return classroom(family) + drawn(family, count, wild_value)


def close(expected, rel=1e-9):
    """Relative error only: pytest.approx on its own lets anything below 1e-12 pass."""
    return pytest.approx(expected, rel=rel, abs=0, nan_ok=True)
