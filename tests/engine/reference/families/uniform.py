"""The oracle of `Uniform`."""

from scipy import stats

MOMENT_BITS = 9000


def evaluate(x, low, high):
    return (1 / (high - low), (x - low) / (high - low), (high - x) / (high - low))


def raw_moment(k, low, high):
    return (high ** (k + 1) - low ** (k + 1)) / ((k + 1) * (high - low))


def support(low, high):
    return low, high


def draw(some):
    return dict(zip(("low", "high"), some.interval(), strict=False))


def peer(low, high):
    return stats.uniform(low, high - low)
