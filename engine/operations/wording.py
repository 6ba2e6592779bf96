"""How a formula presents itself, apart from how it is computed: D^2 is computed from |D|, but its part is D."""

from typing import Any, NamedTuple

from engine.distribution import Distribution
from engine.operations.base import Formula
from engine.operations.known import known
from engine.operations.text import ATOM


class Wording(NamedTuple):
    text: str
    parts: tuple[Distribution, ...]
    precedence: int = ATOM
    title: str = ""
    formula: str = ""

    def of(self, law: Distribution, origin: Formula | None = None) -> Distribution:
        """This formula, with another distribution to do the work."""
        return known(law, *self, origin)


class Worded(Formula):
    wording: Wording

    def __init__(self, wording: Wording, **fields: Any) -> None:
        super().__init__(wording.parts, wording.title, wording.formula, wording=wording, **fields)

    @property
    def _workers(self) -> list[Distribution]:
        fields = self.__dict__
        return [fields["source"]] if "source" in fields else list(fields.get("sources", self.parts))

    @property
    def _text(self) -> str:
        return self.wording.text

    @property
    def _precedence(self) -> int:
        return self.wording.precedence
