"""How well a fitted distribution agrees with the data that it was fitted to."""

from typing import NamedTuple

from engine.experiments.samples import ChiSquareTest
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import LikelihoodFit


class Goodness(NamedTuple):
    """Pearson's χ² and the Poisson likelihood's (PDG 2.21). Both are None if no degree of freedom is left."""

    pearson: ChiSquareTest | None
    likelihood: ChiSquareTest | None

    @classmethod
    def of(cls, data: Data, found: LikelihoodFit) -> "Goodness":
        """Each fitted parameter costs a degree of freedom, and a held one none."""
        histogram, fitted = data.test_histogram(found.d), len(found.fitted)
        return cls(histogram.fit(fitted), histogram.fit(fitted, likelihood=True))
