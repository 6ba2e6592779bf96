"""The oracle of `Triangular`."""

from scipy import stats

MOMENT_BITS = 9000


def evaluate(x, low, peak, high):
    if x < peak:
        lower = (x - low) ** 2 / ((high - low) * (peak - low))
        return 2 * lower / (x - low), lower, 1 - lower
    upper = (high - x) ** 2 / ((high - low) * (high - peak))
    return 2 * upper / (high - x), 1 - upper, upper


def raw_moment(k, low, peak, high):
    terms = (low**i * peak**j * high ** (k - i - j) for i in range(k + 1) for j in range(k + 1 - i))
    return 2 * sum(terms) / ((k + 1) * (k + 2))


def support(low, peak, high):
    return low, high


def draw(some):
    low, high = some.interval()
    return {"low": low, "peak": float(f"{some.rng.uniform(low, high):.6g}"), "high": high}


def peer(low, peak, high):
    return stats.triang((peak - low) / (high - low), low, high - low)
