"""The oracle of `DiscreteUniform`."""

from scipy import stats

DISCRETE = True


def evaluate(k, low, high):
    count = high - low + 1
    return 1 / count, (k - low + 1) / count, (high - k) / count


def power_sum(k, n):
    """Faulhaber's polynomial for 1^k + ... + n^k, whose differences are right for negative n too."""
    pairs = n * (n + 1)
    return [pairs // 2, pairs * (2 * n + 1) // 6, pairs**2 // 4, pairs * (2 * n + 1) * (3 * pairs - 1) // 30][k - 1]


def raw_moment(k, low, high):
    return (power_sum(k, int(high)) - power_sum(k, int(low) - 1)) / (high - low + 1)


def generating(z, low, high):
    return 1 if z == 1 else (z ** int(high + 1) - z ** int(low)) / ((z - 1) * (high - low + 1))


def support(low, high):
    return low, high


def draw(some):
    low = some.signed(round(some.pick((1, 20), (20, 1e4), (1e4, 5e8))))
    return {"low": low, "high": low + round(some.pick((2, 80), (80, 1e4), (1e4, 5e8)))}


def peer(low, high):
    return stats.randint(low, high + 1)
