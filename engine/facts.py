"""What a family may say of itself beyond its mathematics. Every fact has a default, so a family declares only some.

The members are for the engine's own modules, and are not public. docs/extending.md lists them. Inside these methods a
family names another as `engine.Gamma`, so that two families can refer to each other.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple, TypeAlias

from engine.numerics.arrays import Array

if TYPE_CHECKING:
    from engine.distribution import Distribution
    from engine.forms import Form
    from engine.queries.approximations import Approximation
    from engine.relations.kinds import Relation

Values: TypeAlias = Mapping[str, float]
Start: TypeAlias = tuple[float, ...]
Attractor: TypeAlias = Literal["gumbel", "frechet", "weibull"]


@dataclass(frozen=True)
class Fitting:
    """What the search for the greatest likelihood has to know."""

    least: str = ""
    """The parameter whose estimate is the least observation, because the likelihood rises up to there."""
    greatest: str = ""
    """Likewise for the greatest."""
    unsigned: str = ""
    """A parameter whose sign changes nothing. Its estimate is taken to be positive."""
    kinked: bool = False
    """Whether the likelihood has corners."""
    closed: bool = False
    """Whether, for all the corners, `_start` gives the estimates from exact values with nothing held."""
    floors: Mapping[str, float] = field(default_factory=dict)
    """Values below which the likelihood has no bound, so that the search keeps to them and above."""
    slow: bool = False
    """Whether a ranking should try the other families first."""
    ranked: bool = True
    """False where data alone hardly ever determine the parameters."""
    takes: tuple[float, float] | None = None
    """The least and the greatest value of any member, if `engine.supports` would not find them."""


@dataclass(frozen=True)
class Summary:
    """The figures of some data from which a fit starts. The spreads are above zero even if all values are the same."""

    mean: float
    sd: float
    median: float
    deviation: float
    """The mean distance from the median."""
    half_iqr: float
    least: float
    greatest: float
    log_mean: float
    """This and the next three are of the values' logarithms."""
    log_sd: float
    log_least: float
    log_greatest: float
    harmonic_excess: float
    """The mean over the harmonic mean, less 1."""

    @property
    def var(self) -> float:
        return self.sd * self.sd

    @property
    def root_mean_square(self) -> float:
        return math.hypot(self.mean, self.sd)

    @property
    def positive_mean(self) -> float:
        """One that can be divided by."""
        return max(self.mean, 1e-9 * self.sd)

    @property
    def concentration(self) -> float:
        """a + b of the beta distribution with this mean and variance."""
        return max(self.mean * (1 - self.mean) / self.var - 1, 0.1)


class Parts(NamedTuple):
    """A distribution as a mixture of `part(j)`."""

    weights: "Distribution | Sequence[float]"
    """The distribution of j, or the chances of j = 1, 2 and so on."""
    part: Callable[[int], "Distribution"]


class Recurrence(NamedTuple):
    """The textbook's way to a count's masses, each from the one before, written for plain doubles."""

    formula: str
    """In plain text."""
    first: float
    """The mass at the least value."""
    ratio: Callable[[Array], Array]
    """P(X = x) / P(X = x - 1)."""


class OtherCount(NamedTuple):
    """Another way in which textbooks count the same outcome."""

    label: str
    shift: int
    """What it adds to the family's own count."""


class ShapePoint(NamedTuple):
    """A family with one shape, as a mark on the plane of skewness and kurtosis."""

    label: str
    side: str = "right"
    line: float = -0.6
    """The side and the line on which the label finds room."""


@dataclass(frozen=True)
class ShapeCurve:
    """A family as a curve on that plane."""

    label: str
    parameter: str
    values: Array = field(repr=False)
    label_at: float


@dataclass(frozen=True)
class OnMap:
    place: tuple[int, int] | None = None
    """Column and row. Without one, the family takes the free place nearest to its relatives."""
    opens_on: str = ""
    """The id of the relation that is shown first, if that should not be its first one."""
    shape: ShapePoint | ShapeCurve | None = None
    label: str = ""
    """For a title that does not fit two lines of twelve letters. A soft hyphen marks where a word may break."""


class Facts:
    _rank: ClassVar[float] = math.inf
    """Its place within its group, the best known first. Equal ranks go by id."""
    _method: ClassVar[str] = ""
    """How the tails are computed, for docs/accuracy.md."""
    _support_text: ClassVar[str] = ""
    """For `help`, where an end of the support is neither a constant nor a parameter."""
    _other_forms: "ClassVar[tuple[Form, ...]]" = ()
    """Other sets of parameters by which it can be given."""
    _given_by: ClassVar[str] = ""
    """Its own set in plain words, where a list of their meanings reads badly."""
    _other_count: ClassVar[OtherCount | None] = None
    _fitting: ClassVar[Fitting] = Fitting()
    _on_map: ClassVar[OnMap] = OnMap()
    _averages_to_itself: ClassVar[bool] = False
    """Whether the mean of any number of draws has the law of one."""

    @staticmethod
    def _start(data: Summary, known: Values) -> Start | None:
        """Where a fit starts, in the parameters' order and not necessarily valid. With None, a start is sought."""
        return None

    @classmethod
    def _relations(cls) -> "Sequence[Relation]":
        """Any that engine/relations does not hold."""
        return ()

    def _sum_of(self, n: int) -> "Distribution | None":
        """The law of the sum of n independent draws, if it is a family's."""
        return None

    def _sample_variance(self, n: int) -> "tuple[str, Distribution] | None":
        """The law of the variance of n independent draws, in words and as a distribution."""
        return None

    def _composition(self) -> Parts | None:
        """The simpler distributions of which this one is a mixture."""
        return None

    def _approximations(self) -> "list[Approximation]":
        """The classical ones to its tails."""
        return []

    def _recurrence(self) -> Recurrence | None:
        """It is asked only of a member with more than one value."""
        return None
