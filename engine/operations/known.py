"""A formula whose law is that of a family's member. The text and the parts stay, and the family does the work."""

from typing import Any

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.numerics.logspace import Outlying
from engine.operations.base import ContinuousFormula, DiscreteFormula, Formula, is_whole
from engine.operations.decay import tail_power, tail_rate
from engine.operations.marks import landmarks
from engine.operations.points import at_log_size
from engine.operations.text import ATOM

SHARED = """
    _logpdf _tails _logpdf_anywhere _tails_anywhere _log_far_hazard _log_hazard _quantile_inside _guess _mode
    _raw_moments _table _factorial_moment _cf _sample _sum_of _entropy log_between mean var std
    support _corners _affine _heavy_tail _attractor
""".split()  # noqa: SIM905
CONTINUOUS = ["_logpdf_at_end", "_quantile", "_exact_median"]
DISCRETE = "_is_counting _at_or_below _at_or_above _values_within _least_reaching _factorial_moments _pgf _converges"


class Known(Formula):
    member: Distribution
    origin: Formula | None
    """The same formula without its closed form, if there is one."""
    _repeats = 1

    def __init__(
        self,
        member: Distribution,
        text: str,
        parts: tuple[Distribution, ...],
        precedence: int,
        title: str,
        formula: str,
        origin: Formula | None,
    ) -> None:
        super().__init__(parts, title, formula, member=member, origin=origin, _written=(text, precedence))

    @property
    def _workers(self) -> list[Distribution]:
        return [self.member]

    @property
    def _text(self) -> str:
        return str(self.__dict__["_written"][0])

    @property
    def _precedence(self) -> int:
        return int(self.__dict__["_written"][1])

    @property
    def closed_form(self) -> Distribution | None:
        """The member of a family that has the same law."""
        return None if isinstance(self.member, Formula) else self.member

    @property
    def _landmarks(self) -> tuple[float, ...]:
        return landmarks(self.member)

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        return self.member.digits(tail)

    def _tail_power(self, upper: bool) -> float:
        return tail_power(self.member, upper)

    def _tail_rate(self, upper: bool) -> float:
        return tail_rate(self.member, upper)


def _handed_on(names: list[str]) -> dict[str, Any]:
    return {name: property(lambda self, name=name: getattr(self.member, name)) for name in names}  # type: ignore[misc]


class KnownContinuous(Known, ContinuousFormula):
    vars().update(_handed_on(SHARED + CONTINUOUS))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        return at_log_size(self.member, log_size, sign)


class KnownDiscrete(Known, DiscreteFormula):
    vars().update(_handed_on(SHARED + DISCRETE.split()))

    @property
    def _is_whole(self) -> bool:
        return is_whole(self.member)


def known(
    member: Distribution,
    text: str,
    parts: tuple[Distribution, ...],
    precedence: int = ATOM,
    title: str = "",
    formula: str = "",
    origin: Formula | None = None,
) -> Distribution:
    """The formula with this text and these parts, whose law is the member's. Its title and LaTeX may be too."""
    member = plain(member)
    kind: Any = KnownDiscrete if member.discrete else KnownContinuous
    made: Distribution = kind(member, text, parts, precedence, title or member.title, formula or member.formula, origin)
    return made


def plain(d: Distribution) -> Distribution:
    """The family's member behind a closed form. Any other distribution is itself."""
    return d.member if isinstance(d, Known) else d
