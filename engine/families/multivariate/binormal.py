"""The binormal distribution (Walck 6)."""

import math

import numpy as np

from engine.families.multivariate.multinormal import Multinormal
from engine.numerics.arrays import Array
from engine.parameters import LOCATION, Domain, Parameter

# The variances have to be floats, and the correlation matrix to keep clear of singular.
SPREAD = Domain(1e-100, 1e100)
CORRELATION = Domain(-0.99999, 0.99999)


class Binormal(Multinormal):
    mu1 = Parameter("μ₁", "mean of x", LOCATION, 0, (-3, 3))
    mu2 = Parameter("μ₂", "mean of y", LOCATION, 0, (-3, 3))
    sigma1 = Parameter("σ₁", "standard deviation of x", SPREAD, 1, (0.2, 3), logarithmic=True)
    sigma2 = Parameter("σ₂", "standard deviation of y", SPREAD, 1, (0.2, 3), logarithmic=True)
    rho = Parameter("ρ", "correlation", CORRELATION, 0, (-0.99, 0.99))
    parameters = (mu1, mu2, sigma1, sigma2, rho)

    def __init__(self, mu1: float = 0, mu2: float = 0, sigma1: float = 1, sigma2: float = 1, rho: float = 0) -> None:
        given = zip(self.parameters, (mu1, mu2, sigma1, sigma2, rho), strict=True)
        values = {each.name: each.domain.check(each.name, value) for each, value in given}
        self.__dict__.update(values)
        cross = self.rho * self.sigma1 * self.sigma2
        self._set(values, np.array([self.mu1, self.mu2]), np.array([[self.sigma1**2, cross], [cross, self.sigma2**2]]))

    def angle(self) -> float:
        """From the x axis to the error ellipse's major axis, in radians from -π/2 to π/2. It is 0 for a circle."""
        difference = (self.sigma1 - self.sigma2) * (self.sigma1 + self.sigma2)
        return math.atan2(2 * self.rho * self.sigma1 * self.sigma2 + 0.0, difference) / 2

    def semi_axes(self) -> tuple[float, float]:
        """The major and the minor one, of the ellipse at distance 1."""
        (xx, xy), (_, yy) = self._cov.tolist()
        major = math.sqrt((xx + yy) / 2 + math.hypot((xx - yy) / 2, xy))
        # Their product is the root of the determinant. The other eigenvalue itself would cancel.
        return major, self.sigma1 * self.sigma2 * math.sqrt((1 - self.rho) * (1 + self.rho)) / major

    def ellipse(self, z: float = 1, points: int = 121) -> Array:
        """Points round the ellipse at distance z, one in each row, with the first repeated at the end."""
        z = Domain(0, 1e100).check("z", z)
        turn = np.linspace(0, 2 * np.pi, int(Domain(2, 10**6, integer=True).check("points", points)))
        return np.asarray(self._mean + z * np.column_stack([np.cos(turn), np.sin(turn)]) @ self._root.T)
