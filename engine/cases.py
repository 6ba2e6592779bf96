"""Names that stand for only some members of a family, as "arcsine" does among the betas."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class SpecialCase:
    """The values that such a name brings with it."""

    fixed: Mapping[str, float] = field(default_factory=dict)
    """Those that define it. A fit holds them."""
    typical: Mapping[str, float | Callable[[Mapping[str, float]], float]] = field(default_factory=dict)
    """Those that it only limits, as to a sign. A function gets the other values by name."""

    def values(self, others: Mapping[str, float]) -> dict[str, float]:
        typical = {name: value(others) if callable(value) else value for name, value in self.typical.items()}
        return {**typical, **self.fixed}
