"""The binormal distribution (Walck 6)."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from engine import moments
from engine.families.multivariate.multinormal import Multinormal, check_conditional
from engine.families.multivariate.twofold import Twofold
from engine.moments import Big
from engine.numerics.arrays import Array, Integers
from engine.parameters import LOCATION, SCALE, Domain, Parameter

# The correlation matrix has to keep clear of singular.
CORRELATION = Domain(-0.99999, 0.99999)


def _twofold(exact: list[list[Fraction]]) -> Twofold:
    errors = [[float(each - Fraction(float(each))) for each in row] for row in exact]
    return Twofold(np.array(exact, dtype=float), np.array(errors))


def _rounded(cov: Twofold, units: Integers) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(np.ldexp(cov.high, units + units[:, None]))


class Binormal(Multinormal):
    """Two correlated normal variables: a `Multinormal` with an error ellipse (Walck 6).

    Density:
        f(x, y) = exp(−(u² − 2ρuv + v²) / (2(1 − ρ²))) / (2πσ₁σ₂ √(1 − ρ²)), u = (x − μ₁)/σ₁, v = (y − μ₂)/σ₂

    Parameters:
        mu1, mu2 (μ₁, μ₂): the means, from -1e300 to 1e300. The default is 0.
        sigma1, sigma2 (σ₁, σ₂): the standard deviations, from 1e-300 to 1e300. The default is 1.
        rho (ρ): the correlation, from -0.99999 to 0.99999. The default is 0.

    Support:
        all pairs of real numbers

    Example:
        >>> import ogive
        >>> ogive.Binormal(sigma1=2, rho=0.6).conditional({0: 1})
        Normal(mu=0.3, sigma=0.8)
    """

    mu1 = Parameter("μ₁", "mean of x", LOCATION, 0, (-3, 3))
    mu2 = Parameter("μ₂", "mean of y", LOCATION, 0, (-3, 3))
    sigma1 = Parameter("σ₁", "standard deviation of x", SCALE, 1, (0.2, 3), logarithmic=True)
    sigma2 = Parameter("σ₂", "standard deviation of y", SCALE, 1, (0.2, 3), logarithmic=True)
    rho = Parameter("ρ", "correlation", CORRELATION, 0, (-0.99, 0.99))
    parameters = (mu1, mu2, sigma1, sigma2, rho)
    _formula = (
        r"\begin{gathered}f(x,y)=\frac{e^{-(u^2-2\rho uv+v^2)/(2-2\rho^2)}}{2\pi\sigma_1\sigma_2\sqrt{1-\rho^2}}\\"
        r"u=(x-\mu_1)/\sigma_1,\quad v=(y-\mu_2)/\sigma_2\end{gathered}"
    )

    def __init__(self, mu1: float = 0, mu2: float = 0, sigma1: float = 1, sigma2: float = 1, rho: float = 0) -> None:
        given = zip(self.parameters, (mu1, mu2, sigma1, sigma2, rho), strict=True)
        values = {each.name: each.domain.check(each.name, value) for each, value in given}
        self.__dict__.update(values)
        mantissas, units = np.frexp([self.sigma1, self.sigma2])
        first, second = map(Fraction, mantissas.tolist())
        cross = Fraction(self.rho) * first * second
        scaled = _twofold([[first**2, cross], [cross, second**2]])
        self._set(values, Twofold.of([self.mu1, self.mu2]), _rounded(scaled, units), units, scaled)

    def std(self) -> Array:
        return np.array([self.sigma1, self.sigma2])

    def corr(self) -> Array:
        return np.array([[1, self.rho], [self.rho, 1]])

    def _components(self, indices: list[int]) -> Multinormal:
        if len(indices) == 2 and not all(variance in SCALE for variance in np.diag(self._cov)):
            # No matrix of floats could name it.
            (mu1, mu2), (sigma1, sigma2) = self.mean()[indices], self.std()[indices]
            return Binormal(mu1, mu2, sigma1, sigma2, self.rho)
        return super()._components(indices)

    def _given(self, known: dict[int, Any], rest: list[int]) -> Multinormal:
        """The mean μ₂ + ρ σ₂ (x - μ₁) / σ₁, in exact fractions, and the standard deviation σ₂ √(1 - ρ²)."""
        ((index, value),), (other,) = known.items(), rest
        mu, sigma = ([Fraction(each) for each in pair.tolist()] for pair in (self.mean(), self.std()))
        x = Fraction(LOCATION.check(f"given[{index}]", value))
        mean = mu[other] + Fraction(self.rho) * sigma[other] * (x - mu[index]) / sigma[index]
        spread = float(sigma[other]) * math.sqrt((1 - self.rho) * (1 + self.rho))
        centre = float(mean) if abs(mean) <= LOCATION.high else math.inf
        check_conditional(known, [centre], [spread])
        mantissa, units = np.frexp([spread])
        scaled = Twofold.of([mantissa**2])
        return self._derived(Twofold.of([centre]), _rounded(scaled, units), units, scaled)

    def _entries(self) -> tuple[Big, Big, Big]:
        """Of the covariance: xx, xy and yy, exactly and at any scale."""
        mp = moments.context()
        first, second = mp.mpf(self.sigma1), mp.mpf(self.sigma2)
        return first**2, self.rho * first * second, second**2

    def angle(self) -> float:
        """From the x axis to the error ellipse's major axis, in radians from -π/2 to π/2. It is 0 for a circle."""
        xx, xy, yy = self._entries()
        return float(xx.context.atan2(2 * xy, xx - yy) / 2)

    def semi_axes(self) -> tuple[float, float]:
        """The major and the minor one, of the ellipse at distance 1."""
        xx, xy, yy = self._entries()
        mp = xx.context
        larger = (xx + yy) / 2 + mp.hypot((xx - yy) / 2, xy)
        # The eigenvalues' product is the determinant. The smaller one itself would cancel.
        return float(mp.sqrt(larger)), float(mp.sqrt((xx * yy - xy**2) / larger))

    def ellipse(self, z: float = 1, points: int = 121) -> Array:
        """Points round the ellipse at distance z, one in each row, with the first repeated at the end."""
        z = Domain(0, 1e100).check("z", z)
        turn = np.linspace(0, 2 * np.pi, int(Domain(2, 10**6, integer=True).check("points", points)))
        turn[-1] = 0
        with np.errstate(over="ignore"):
            return self._from_standard(z * np.column_stack([np.cos(turn), np.sin(turn)]))
