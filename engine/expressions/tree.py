"""An expression as a tree, each node with its place in the text."""

from collections.abc import Iterator
from fractions import Fraction

from engine.expressions.errors import FormulaError
from engine.expressions.tokens import CONSTANTS, FUNCTIONS, VARIABLE


class Node:
    """`kind` is "number", "name", "call", "keyword", "list", "group" (brackets), "negative", or one of + - * / ^."""

    __slots__ = ("children", "constant", "end", "height", "kind", "name", "random", "start", "text", "value")

    def __init__(
        self,
        kind: str,
        text: str,
        start: int,
        end: int,
        children: tuple["Node", ...] = (),
        name: str = "",
        value: Fraction = Fraction(0),
    ) -> None:
        self.kind, self.text, self.start, self.end = kind, text, start, end
        self.children, self.name, self.value = children, name, value
        self.height: int = 1 + max(child.height for child in children) if children else 0
        foreign = (kind == "call" and name not in FUNCTIONS) or (kind == "name" and name not in (*CONSTANTS, VARIABLE))
        self.random: bool = foreign or any(child.random for child in children)
        """Whether it holds a name that only a distribution can have."""
        varies = foreign or kind in ("list", "keyword") or (kind == "name" and name == VARIABLE)
        self.constant: bool = not varies and all(child.constant for child in children)

    @property
    def source(self) -> str:
        return self.text[self.start : self.end]

    @property
    def bare(self) -> "Node":
        """Without the brackets around it."""
        return self.children[0].bare if self.kind == "group" else self

    def is_name(self, name: str) -> bool:
        return self.kind == "name" and self.name == name

    def walk(self) -> Iterator["Node"]:
        """Itself and all below it, from left to right."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.children[::-1]

    def error(self, reason: str) -> FormulaError:
        return FormulaError(self.text, self.start, self.end, reason)
