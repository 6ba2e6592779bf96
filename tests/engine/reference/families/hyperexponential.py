"""The oracle of `Hyperexponential`."""

import math

from gmpy2 import exp, expm1


def evaluate(x, weight, rate1, rate2):
    parts = [(weight, rate1), (1 - weight, rate2)]
    return (
        sum(w * r * exp(-r * x) for w, r in parts),
        sum(-w * expm1(-r * x) for w, r in parts),
        sum(w * exp(-r * x) for w, r in parts),
    )


def raw_moment(k, weight, rate1, rate2):
    return math.factorial(k) * (weight / rate1**k + (1 - weight) / rate2**k)


def support(weight, rate1, rate2):
    return 0, math.inf


def draw(some):
    return {"weight": some.p(), "rate1": some.scale(), "rate2": some.scale()}
