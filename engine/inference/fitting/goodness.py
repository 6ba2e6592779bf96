"""How well a fitted distribution agrees with the data that it was fitted to."""

from typing import NamedTuple

from engine.experiments.samples import Fit
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import Estimation


class Goodness(NamedTuple):
    """Pearson's χ² and the Poisson likelihood's (PDG 2.21). Both are None if no degree of freedom is left."""

    pearson: Fit | None
    likelihood: Fit | None

    @classmethod
    def of(cls, data: Data, found: Estimation) -> "Goodness":
        """Each fitted parameter costs a degree of freedom, and a held one none."""
        histogram, fitted = data.test_histogram(found.d), len(found.fitted)
        return cls(histogram.fit(fitted), histogram.fit(fitted, likelihood=True))
