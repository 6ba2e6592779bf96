"""The contract that every family keeps. A family supplies the members whose names start with an underscore."""

import inspect
import math
from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, Self, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine import inverses
from engine.cases import SpecialCase
from engine.facts import Attractor, Facts
from engine.forms import form_for
from engine.moment_methods import MomentMethods
from engine.numerics.arrays import Array, Complex, Mask, elementwise, paired
from engine.numerics.intervals import Intervals, exact_end
from engine.numerics.logspace import LOG_DEEP, Outlying, Tails
from engine.operators import Operators
from engine.parameters import Domain, Parameter


# To a type checker, a family's annotated parameters are then its constructor's. One with other ways to give them can
# declare overloads of `__init__` under TYPE_CHECKING, which take precedence.
@dataclass_transform(eq_default=False, frozen_default=True)
class Distribution(MomentMethods, Facts, Operators):
    """An immutable univariate distribution: the base of every family in `FAMILIES`.

    Parameters go by name or by position, and any that is left out takes its default. Some families also take other
    sets of them, by name. One outside its limits raises `ParameterError`. Functions of x or p take a scalar or an
    array, and return the same shape.
    """

    id: ClassVar[str]
    title: ClassVar[str]
    group: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    special_cases: ClassVar[Mapping[str, SpecialCase]] = {}
    """Other names that stand for only some of the family's members. They are added to `aliases`."""
    formula: ClassVar[str]
    """The density or mass in LaTeX, written with the parameters' symbols."""
    discrete: ClassVar[bool]
    parameters: ClassVar[tuple[Parameter, ...]]
    _location: ClassVar[str | None] = None
    """The parameter that only shifts the distribution, if there is one."""
    _given: ClassVar[Mapping[str, float] | None] = None
    """On a member, the values of another form, where its own parameters are too coarse to hold them."""
    __signature__: ClassVar[inspect.Signature]

    def __init_subclass__(cls) -> None:
        declared = {name: value for base in reversed(cls.__mro__) for name, value in vars(base).items()}
        cls.parameters = tuple(value for value in declared.values() if isinstance(value, Parameter))
        cls.aliases = tuple(dict.fromkeys((*cls.aliases, *cls.special_cases)))
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        cls.__signature__ = inspect.Signature(
            [inspect.Parameter(each.name, kind, default=each.default) for each in cls.parameters]
        )

    def __init__(self, *positional: float, **named: float) -> None:
        others = named.keys() - self.__signature__.parameters.keys()
        given = named
        if positional:
            own = {name: value for name, value in named.items() if name not in others}
            given = self.__signature__.bind(*positional, **own).arguments | named
        if others:
            self.__dict__.update(form_for(type(self), given).state(type(self), given))
        else:
            for each in self.parameters:
                self.__dict__[each.name] = each.domain.check(each.name, given.get(each.name, each.default))
        self._check()

    def _check(self) -> None:
        """Raise ParameterError if parameters that are each valid do not go together."""

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        from engine import notebook

        return notebook.univariate(self)

    def __repr__(self) -> str:
        shown = self._given or self.values
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and super().__eq__(other) and self._given == other._given

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __getstate__(self) -> dict[str, Any]:
        return self.values | {"_given": self._given} if self._given else self.values

    @property
    def values(self) -> dict[str, float]:
        """The parameters' values by name."""
        return {each.name: self.__dict__[each.name] for each in self.parameters}

    def replace(self, **changes: float) -> Self:
        """A distribution of the same family with some parameters changed. The others of their form stay."""
        if not changes:
            return self
        if changes.keys() <= self.__signature__.parameters.keys():
            return type(self)(**(self.values | changes))
        return type(self)(**(form_for(type(self), changes).unchecked_values_of(self) | changes))

    @classmethod
    def from_quantiles(cls, quantiles: Mapping[Any, float], /, **held: float) -> Self:
        """The member with `ppf(p) = x` for each entry p: x, or a ParameterError that says why there is none.

        There is an entry for each parameter that is not held. Of several members, the nearest to the defaults is
        taken. Of discrete ones, it is the one with `cdf(x) = p` if there is one.
        """
        from engine.queries.from_quantiles import member_with

        return member_with(cls, quantiles, held)

    @property
    def parts(self) -> tuple["Distribution", ...]:
        """The distributions of which a formula has made this one. A family has none."""
        return ()

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        return 9

    # Density and tails

    @abstractmethod
    def _logpdf(self, x: Array) -> Array:
        """For x strictly inside a continuous support, or at integers of a discrete one."""

    @abstractmethod
    def _tails(self, x: Array) -> Tails:
        """For x at which neither tail is zero."""

    @abstractmethod
    def _logpdf_anywhere(self, x: Array) -> Array: ...

    @abstractmethod
    def _tails_anywhere(self, x: Array) -> Tails: ...

    def _tails_where(self, x: Array, inside: Mask) -> Tails:
        if x.size and inside.all():
            return self._tails(x)
        above, unknown = x >= self.support[1], np.where(np.isnan(x), np.nan, 0)
        tails = Tails(np.where(above, 0, -np.inf) + unknown, np.where(above, -np.inf, 0) + unknown)
        if inside.any():
            tails.lower[inside], tails.upper[inside] = self._tails(x[inside])
        return tails

    def _logpdf_where(self, x: Array, inside: Mask) -> Array:
        if x.size and inside.all():
            return self._logpdf(x)
        result = np.where(np.isnan(x), np.nan, -np.inf)
        if inside.any():
            result[inside] = self._logpdf(x[inside])
        return result

    def pdf(self, x: ArrayLike) -> Any:
        """The density, or the mass of a discrete family."""
        return elementwise(lambda points: np.exp(self._logpdf_anywhere(points)), x)

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of `pdf`. It stays finite where that underflows."""
        return elementwise(self._logpdf_anywhere, x)

    def cdf(self, x: ArrayLike) -> Any:
        """P(X <= x)."""
        return elementwise(lambda points: np.exp(self._tails_anywhere(points).lower), x)

    def logcdf(self, x: ArrayLike) -> Any:
        """log P(X <= x). It stays finite where `cdf` underflows, and keeps its digits where that is near 1."""
        return elementwise(lambda points: self._tails_anywhere(points).lower, x)

    def sf(self, x: ArrayLike) -> Any:
        """P(X > x)."""
        return elementwise(lambda points: np.exp(self._tails_anywhere(points).upper), x)

    def logsf(self, x: ArrayLike) -> Any:
        """log P(X > x). It stays finite where `sf` underflows, and keeps its digits where that is near 1."""
        return elementwise(lambda points: self._tails_anywhere(points).upper, x)

    def log_tails(self, x: ArrayLike) -> tuple[Any, Any]:
        """logcdf(x) and logsf(x), for the cost of one."""
        both = elementwise(lambda points: paired(*self._tails_anywhere(points)), x)
        return both.real, both.imag

    def _log_far_hazard(self, x: Array) -> Array:
        """For x in the support whose upper tail is below LOG_DEEP. A family whose tail falls so far overrides this."""
        raise NotImplementedError(f"{self.id} has no formula for the hazard in a far tail")

    def _log_hazard(self, x: Array) -> Array:
        log_density, log_left = self._logpdf_anywhere(x), self._tails_anywhere(x).upper
        high = self.support[1]
        if self.discrete:
            log_left = np.logaddexp(log_left, log_density)
        result = log_density - log_left
        far = (log_left < LOG_DEEP) & (x < high)
        if self.discrete:
            between = (x != np.floor(x)) & (x < high)
            result[between], far = -np.inf, far & ~between
        if far.any():
            result[far] = self._log_far_hazard(x[far])
        if high < math.inf:
            result[x == high] = 0 if self.discrete else np.inf
        return np.minimum(result, 0) if self.discrete else result

    def hazard(self, x: ArrayLike) -> Any:
        """The density or mass divided by P(X >= x), however small both are. NaN above the support."""
        return elementwise(lambda points: np.exp(self._log_hazard(points)), x)

    def log_hazard(self, x: ArrayLike) -> Any:
        """The logarithm of `hazard`."""
        return elementwise(self._log_hazard, x)

    @abstractmethod
    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        """At x = sign * exp(log_size) in the support, with |x| beyond 1e±200 and `_location` at zero."""

    @property
    def _corners(self) -> tuple[float, ...]:
        """Points other than zero at which the density is not smooth."""
        return ()

    def log_between(self, a: float, b: float) -> float:
        """log P(a < X <= b), with relative accuracy also in a far tail and on a narrow interval.

        The ends are not rounded, so they may be whole numbers of any size.
        """
        d, ends = self, [exact_end(a), exact_end(b)]
        if self._location and (shift := exact_end(self.values[self._location])):
            d, ends = self.replace(**{self._location: 0}), [end - shift for end in ends]
        log_density = d._logpdf if d.discrete else d._logpdf_anywhere
        intervals = Intervals(log_density, d._tails_anywhere, d._outlying, d.support, d.discrete, d._corners)
        with np.errstate(all="ignore"):
            return intervals.log_between(*ends)

    # Quantiles

    @abstractmethod
    def _quantile_inside(self, p: Array, upper: bool) -> Array:
        """For 0 < p < 1."""

    def _quantile_anywhere(self, p: Array, upper: bool) -> Array:
        inside = (p > 0) & (p < 1)
        if p.size and inside.all():
            return self._quantile_inside(p, upper)
        at_zero, at_one = self.support[::-1] if upper else self.support
        result = np.where(p == 0, at_zero, np.where(p == 1, at_one, np.nan))
        if inside.any():
            result[inside] = self._quantile_inside(p[inside], upper)
        return result

    def ppf(self, p: ArrayLike) -> Any:
        """The least x with cdf(x) >= p. NaN for p outside [0, 1]."""
        return elementwise(lambda levels: self._quantile_anywhere(levels, False), p)

    def isf(self, p: ArrayLike) -> Any:
        """The least x with sf(x) <= p. NaN for p outside [0, 1]."""
        return elementwise(lambda levels: self._quantile_anywhere(levels, True), p)

    def ilogcdf(self, logp: ArrayLike) -> Any:
        """The least x with logcdf(x) >= logp, also where p or 1 - p would underflow. NaN for logp above 0."""
        return elementwise(lambda logs: inverses.log_quantile(self, logs, False), logp)

    def ilogsf(self, logp: ArrayLike) -> Any:
        """The least x with logsf(x) <= logp, also where p or 1 - p would underflow. NaN for logp above 0."""
        return elementwise(lambda logs: inverses.log_quantile(self, logs, True), logp)

    def interval(self, level: ArrayLike) -> tuple[Any, Any]:
        """The ends that leave (1 - level) / 2 on either side, or at most that if they are discrete values."""
        both = elementwise(lambda levels: inverses.central_interval(self, levels), level)
        return both.real, both.imag

    @cached_property
    def _median(self) -> float:
        return float(self.ppf(0.5))

    def median(self) -> float:
        """The least x with cdf(x) >= 1/2."""
        return self._median

    @abstractmethod
    def _mode(self) -> float: ...

    def mode(self) -> float:
        """A point at which the density or mass is greatest."""
        with np.errstate(all="ignore"):
            return float(self._mode())

    # Extremes and entropy

    @property
    def _attractor(self) -> Attractor | None:
        """The law to which the largest of many draws tends (Gnedenko). Counts with a light tail have none."""
        bounded = self.support[1] < math.inf
        if not bounded and self.tail_index < math.inf:
            return "frechet"
        return None if self.discrete else "weibull" if bounded else "gumbel"

    @abstractmethod
    def _entropy(self) -> float: ...

    @cached_property
    def _kept_entropy(self) -> float:
        with np.errstate(all="ignore"):
            return float(self._entropy()) + 0.0

    def entropy(self) -> float:
        """-E[log pdf(X)], in nats. That of a density can be negative."""
        return self._kept_entropy

    # Characteristic function and sampling

    @abstractmethod
    def _cf(self, t: Array) -> Complex:
        """For finite t other than zero."""

    def cf(self, t: ArrayLike) -> Any:
        """The characteristic function E[exp(itX)]."""

        def kernel(points: Array) -> Complex:
            limit = np.nan if self.discrete else 0
            result = np.where(points == 0, 1 + 0j, np.where(np.isnan(points), np.nan, limit))
            inside = np.isfinite(points) & (points != 0)
            if inside.any():
                values = self._cf(points[inside])
                # Only an overflowing t * x fails to give a number, and by then the function has reached its limit.
                result[inside] = np.where(np.isfinite(values), values, limit)
            return result

        return elementwise(kernel, t)

    @abstractmethod
    def _sample(self, rng: np.random.Generator, size: int) -> NDArray[Any]: ...

    def sample(self, size: int | tuple[int, ...] | None = None, rng: int | np.random.Generator | None = None) -> Any:
        """Exact random draws, as integers for a discrete family. `rng` is a seed or a NumPy Generator."""
        shape = shape_of(size)
        with np.errstate(all="ignore"):
            draws = self._sample(np.random.default_rng(rng), math.prod(shape))
        return draws.item() if size is None else draws.reshape(shape)


def shape_of(size: Any) -> tuple[int, ...]:
    lengths = () if size is None else size if isinstance(size, tuple | list) else (size,)
    return tuple(int(Domain(0, 2**53, integer=True).check("size", length)) for length in lengths)
