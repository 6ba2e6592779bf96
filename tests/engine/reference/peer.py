"""The same distributions in scipy.stats, an independent peer for tests and benchmarks."""

from tests.engine.reference.families import having
from tests.engine.reference.score import DISCRETE, MOMENTS

FROZEN = having("peer")


class SciPyDistribution:
    """A frozen SciPy distribution under the engine's method names."""

    def __init__(self, family, params):
        self.frozen = FROZEN[family](**params)
        self.discrete = family in DISCRETE

    def __getattr__(self, name):
        if name in MOMENTS:
            return lambda: self.frozen.stats("mvsk"[MOMENTS.index(name)])
        return getattr(self.frozen, name.replace("pdf", "pmf") if self.discrete else name)
