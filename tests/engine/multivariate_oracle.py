"""The multivariate families from their textbook definitions, in mpmath and exact fractions, and seeded hard cases."""

import math
from dataclasses import dataclass
from fractions import Fraction

import mpmath
import numpy as np

import engine

mp = mpmath.MPContext()
mp.dps = 120


def big(value):
    return mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else mp.mpf(value)


@dataclass
class Normals:
    mean: list
    cov: list

    def __post_init__(self):
        self.size = len(self.mean)
        self.sd = [mp.sqrt(self.cov[i][i]) for i in range(self.size)]
        self.corr = mp.matrix([[c / a / b for c, b in zip(row, self.sd, strict=True)] for row, a in self._rows()])
        self.precision = self.corr**-1

    def _rows(self):
        return zip(self.cov, self.sd, strict=True)

    def _standard(self, x):
        return mp.matrix([(big(each) - mean) / sd for each, mean, sd in zip(x, self.mean, self.sd, strict=True)])

    def distance(self, x):
        z = self._standard(x)
        return mp.sqrt((z.T * self.precision * z)[0])

    def logpdf(self, x):
        volume = mp.sqrt((2 * mp.pi) ** self.size * mp.det(self.corr)) * mp.fprod(self.sd)
        return -(self.distance(x) ** 2) / 2 - mp.log(volume)

    def points(self, rng):
        """From the centre out to a density of 1e-300 of its peak."""
        root, found = mp.cholesky(self.corr), []
        for radius in (0.01, 1, 8, 25, 36):
            direction = rng.standard_normal(self.size)
            z = root * mp.matrix((radius * direction / np.linalg.norm(direction)).tolist())
            found.append([float(self.mean[i] + self.sd[i] * z[i]) for i in range(self.size)])
        return found

    def marginal(self, kept):
        return Normals([self.mean[i] for i in kept], [[self.cov[i][j] for j in kept] for i in kept])

    def conditional(self, given):
        """One component at a time, by the regression on it."""
        mean, cov, every = self.mean, self.cov, range(self.size)
        for k, value in given.items():
            mean = [mean[i] + cov[i][k] / cov[k][k] * (big(value) - mean[k]) for i in every]
            cov = [[cov[i][j] - cov[i][k] * cov[k][j] / cov[k][k] for j in every] for i in every]
        rest = [i for i in every if i not in given]
        return Normals([mean[i] for i in rest], [[cov[i][j] for j in rest] for i in rest])


@dataclass
class Urn:
    """Balls by colour. With replacement only their proportions count."""

    weights: list
    draws: int
    replaced: bool

    def __post_init__(self):
        self.size, whole = len(self.weights), sum(self.weights)
        self.p = p = [Fraction(weight) / whole if whole else Fraction(0) for weight in self.weights]
        factor = self.draws * (1 if self.replaced else Fraction(whole - self.draws, max(whole - 1, 1)))
        self.mean = [big(self.draws * each) for each in p]
        self.cov = [[big(factor * a * ((i == j) - b)) for j, b in enumerate(p)] for i, a in enumerate(p)]
        self.sd = [mp.sqrt(self.cov[i][i]) for i in range(self.size)]

    def logpdf(self, x):
        if self.replaced:
            if any(k and not p for k, p in zip(x, self.p, strict=True)):
                return mp.ninf
            logs = [mp.log1p(big(p - 1)) if 2 * p > 1 else mp.log(big(p)) for p in self.p]
            ways = mp.loggamma(self.draws + 1) - mp.fsum(mp.loggamma(k + 1) for k in x)
            return ways + mp.fsum(k * log for k, log in zip(x, logs, strict=True) if k)
        ways = mp.fprod(mp.binomial(balls, k) for balls, k in zip(self.weights, x, strict=True))
        return mp.log(ways / mp.binomial(sum(self.weights), self.draws))

    def points(self, rng):
        """A typical outcome first, and then others with draws moved between colours."""
        if self.replaced:
            order = np.argsort([float(each) for each in self.p])
            typical = rng.multinomial(self.draws, [float(self.p[i]) for i in order])[np.argsort(order)]
        else:
            typical = rng.multivariate_hypergeometric(self.weights, self.draws)
        found, source = [typical.tolist()], int(typical.argmax())
        for sigmas in (0, 3, 25) if self.size > 1 else ():
            x, target = typical.tolist(), (source + int(rng.integers(1, self.size))) % self.size
            moved = min(x[source], 1 + int(sigmas * self.sd[target]))
            x[source], x[target] = x[source] - moved, x[target] + moved
            found.append(x)
        return found

    def marginal(self, kept):
        others = [weight for i, weight in enumerate(self.weights) if i not in kept]
        return Urn([self.weights[i] for i in kept] + ([sum(others)] if others else []), self.draws, self.replaced)

    def conditional(self, given):
        rest = [weight for i, weight in enumerate(self.weights) if i not in given]
        return Urn(rest, self.draws - sum(given.values()), self.replaced)


def binormal(rng):
    sigma1, sigma2 = (rng.uniform(1, 9) * 10.0 ** rng.choice([0, 0, 0, 3, -200, 200, -290, 290]) for _ in range(2))
    rho = rng.choice([-1, 1]) * rng.choice([0.99999, 0.99999, 0.9999, rng.random(), 1e-12, 0])
    mu1, mu2 = (sigma * rng.choice([0, 1, 100]) * rng.normal() for sigma in (sigma1, sigma2))
    values = {"mu1": mu1, "mu2": mu2, "sigma1": sigma1, "sigma2": sigma2, "rho": rho}
    cross = big(rho) * sigma1 * sigma2
    return values, Normals([big(mu1), big(mu2)], [[big(sigma1) ** 2, cross], [cross, big(sigma2) ** 2]])


def multinormal(rng):
    size = int(rng.integers(2, 7))
    factor = rng.standard_normal((size, rng.integers(1, size + 1)))
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    corr = factor @ factor.T + rng.choice([1.1e-6, 1.1e-6, 1e-4, 0.03, 1]) * np.eye(size)
    sd = rng.uniform(1, 9, size) * 10.0 ** rng.choice([0, 0, 0, 0, 4, -150, 150], size)
    cov, mean = (corr + corr.T) * np.outer(sd, sd) / 2, sd * rng.choice([0, 1, 100]) * rng.standard_normal(size)
    values = {"mean": tuple(mean.tolist()), "cov": tuple(map(tuple, cov.tolist()))}
    return values, Normals([big(each) for each in mean], [[big(each) for each in row] for row in cov])


def multinomial(rng):
    sizes = [1, 1, 1e-4, 1e-9, 1e-13, 1e-20, 1e-200, 0]
    weights = rng.permutation([1, *(rng.random() * rng.choice(sizes) for _ in range(rng.integers(1, 5)))])
    p, n = tuple((weights / math.fsum(weights)).tolist()), int(rng.choice([1, 10, 10, 150, 10**5, 2**26]))
    return {"n": n, "p": p}, Urn([Fraction(each) for each in p], n, True)


def hypergeometric(rng):
    counts = [int(rng.choice([0, 1, 2, 30, 5000, 10**7])) for _ in range(rng.integers(1, 5))]
    counts.insert(rng.integers(len(counts)), int(rng.choice([7, 2**24])))
    draws = int(rng.choice([1, 3, sum(counts) // 3, sum(counts) - 2, sum(counts)]))
    return {"counts": tuple(counts), "draws": draws}, Urn(counts, draws, False)


CASES = {
    engine.Binormal: binormal,
    engine.Multinormal: multinormal,
    engine.Multinomial: multinomial,
    engine.MultivariateHypergeometric: hypergeometric,
}
