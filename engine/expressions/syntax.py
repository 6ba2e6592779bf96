"""The grammar, by recursive descent. What two readers could take in two ways is refused, with both ways spelled out.

sum      product (("+" | "-" | a space) product)*
product  signed (("*" | "/" | nothing) signed)*
signed   ("+" | "-") signed | atom ("^" signed)?
atom     number | name | name "(" items ")" | function signed | "(" sum ")" | "[" items "]" | "|" sum "|"
"""

from collections.abc import Callable

from engine.expressions.errors import FormulaError, shortened
from engine.expressions.tokens import CONSTANTS, FUNCTIONS, SUPERSCRIPTS, VARIABLE, Token, tokens
from engine.expressions.tree import Node

DEEPEST = 40
"""Of brackets, signs and powers within each other."""
TALLEST = 100
"""Of the tree, to which each term of a sum adds one."""


def read(text: str, is_name: Callable[[str], bool] | None = None) -> Node:
    return _Parser(text, tokens(text, is_name)).whole()


def read_with_inputs(text: str) -> Node:
    """A formula in quantities with names of the writer's own. With a name and = before it, it is a "keyword"."""
    return _Parser(text, tokens(text, has_inputs=True), has_inputs=True).whole()


def spaces_between_operands(text: str, is_name: Callable[[str], bool] | None = None) -> list[tuple[int, int]]:
    """The places at which a link may have lost a plus sign."""
    parser = _Parser(text, tokens(text, is_name), is_link=True)
    parser.whole()
    return sorted(parser.spaces)


class _Parser:
    def __init__(self, text: str, found: list[Token], is_link: bool = False, has_inputs: bool = False) -> None:
        self.text, self.tokens, self.is_link, self.has_inputs = text, found, is_link, has_inputs
        self.index = self.depth = 0
        self.within_bars = False
        self.spaces: list[tuple[int, int]] = []

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def error(self, token: Token, reason: str) -> FormulaError:
        return FormulaError(self.text, token.start, max(token.end, min(token.start + 1, len(self.text))), reason)

    def node(self, kind: str, start: int, *children: Node, name: str = "") -> Node:
        """One that ends with the token last taken."""
        node = Node(kind, self.text, start, self.tokens[self.index - 1].end, children, name)
        if node.height > TALLEST:
            raise node.error(f"this is too long: the limit is {TALLEST} operations in a row")
        return node

    def whole(self) -> Node:
        if self.next.kind == "end":
            raise self.error(self.next, "the text is empty")
        node = self.item() if self.has_inputs else self.sum()
        if self.next.kind in ")]":
            raise self.error(self.next, "this bracket was never opened")
        if self.next.kind == ",":
            raise self.error(self.next, "a comma belongs between values in brackets, and decimals take a point")
        if self.next.kind != "end":
            raise self.error(self.next, "this was not expected here")
        return node

    def at_operand(self) -> bool:
        return self.next.kind in ("number", "name", "(") or (self.next.kind == "|" and not self.within_bars)

    def sum(self) -> Node:
        left = last = self.product()
        while self.next.kind in ("+", "-") or self.at_operand():
            if self.at_operand():
                kind, starts_with_number, right = "+", self.next.kind == "number", self.product()
                self.spaces.append((left.end, right.start))
                # Between inputs a space is more often a product, as in "m g".
                is_plus = not self.has_inputs and _is_surely_plus(last, right, starts_with_number)
                if not (self.is_link or is_plus):
                    a, b = shortened(last.source), shortened(right.source)
                    ways = f"{a}*{b} or {a} + {b}" + (", or put a comma between them" if self.depth else "")
                    raise FormulaError(self.text, last.start, right.end, f"the space is ambiguous: write {ways}")
            else:
                kind, right = self.take().kind, self.product()
            left, last = self.node(kind, left.start, left, right), right
        return left

    def product(self) -> Node:
        left = last = self.signed()
        kind = "*"
        while self.next.kind in ("*", "/") or (self.at_operand() and self.next.start == left.end):
            before, unwritten = kind, self.at_operand()
            if unwritten and self.next.kind == "number":
                raise self.error(self.next, "a sign such as * or ^ is missing before this number")
            kind = "*" if unwritten else self.take().kind
            right = self.signed()
            if unwritten and before == "/":
                a, b, c = (shortened(each.source) for each in (left.children[0], last, right))
                raise self.node(kind, left.start).error(f"this is ambiguous: write ({a}/{b})*{c} or {a}/({b}*{c})")
            if unwritten or (kind == "/" and right.constant):
                self.check_reach(last, kind, right)
            left, last = self.node(kind, left.start, left, right), right
        return left

    def check_reach(self, left: Node, kind: str, right: Node) -> None:
        """Whether an exponent or a function without brackets was meant to take in what follows: e^-2x, e^-x/2, √2x."""
        while left.kind == "negative":
            left = left.children[0]
        if not left.children or left.children[-1].kind == "group" or left.children[-1].end < left.end:
            return
        inner = left.children[-1]
        if left.kind == "^":
            is_open = left.children[0].constant and self.text[inner.start] not in SUPERSCRIPTS
            is_open = is_open and not (inner.constant and right.constant)
        else:
            is_open = left.kind == "call" and (kind == "*" or left.name != "sqrt")
        if is_open:
            head, a, b = self.text[left.start : inner.start].strip(), shortened(inner.source), shortened(right.source)
            ways = f"{shortened(head)}({a}{kind}{b}) or {shortened(head)}({a}){kind}{b}"
            raise FormulaError(self.text, left.start, right.end, f"this is ambiguous: write {ways}")

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > DEEPEST:
            raise self.error(self.next, f"this is nested too deeply: the limit is {DEEPEST} levels")
        if self.next.kind in ("+", "-"):
            sign = self.take()
            node = self.node("negative" if sign.kind == "-" else "group", sign.start, self.signed())
        else:
            node = self.atom()
            if self.next.kind == "^":
                self.take()
                node = self.node("^", node.start, node, self.signed())
        self.depth -= 1
        return node

    def atom(self) -> Node:
        token = self.take()
        match token.kind:
            case "number":
                return Node("number", self.text, token.start, token.end, value=token.value)
            case "name":
                return self.named(token)
            case "(":
                inner = self.items(token, ")")
                if len(inner) != 1 or inner[0].kind == "keyword":
                    reason = "these brackets must hold one value: a list takes [ ], and decimals take a point"
                    raise self.node("group", token.start).error(reason)
                return self.node("group", token.start, *inner)
            case "[":
                return self.node("list", token.start, *self.items(token, "]"))
            case "|":
                outer, self.within_bars = self.within_bars, True
                inside = self.sum()
                self.within_bars = outer
                if self.take().kind != "|":
                    raise self.error(token, "this bar is never closed")
                return self.node("call", token.start, inside, name="abs")
        raise self.error(token, "a number, a name or an opening bracket is missing")

    def named(self, token: Token) -> Node:
        if self.next.kind == "(" and token.name not in (*CONSTANTS, VARIABLE):
            return self.node("call", token.start, *self.items(self.take(), ")"), name=token.name)
        if token.name not in FUNCTIONS:
            return self.node("name", token.start, name=token.name)
        if not self.at_operand():
            raise self.error(token, f"this function needs a value in brackets, as in {token.name}(2)")
        return self.node("call", token.start, self.signed(), name=token.name)

    def items(self, opening: Token, closing: str) -> list[Node]:
        outer, self.within_bars = self.within_bars, False
        found = [] if self.next.kind == closing else [self.item()]
        while self.next.kind == ",":
            self.take()
            found.append(self.item())
        self.within_bars = outer
        if self.next.kind == "end":
            raise self.error(opening, "this bracket is never closed")
        if self.next.kind != closing:
            raise self.error(self.next, f"a comma or {closing} was expected here")
        self.take()
        return found

    def item(self) -> Node:
        if self.next.kind != "name" or self.tokens[self.index + 1].kind != "=":
            return self.sum()
        key, _ = self.take(), self.take()
        return self.node("keyword", key.start, self.sum(), name=self.text[key.start : key.end])


def _is_surely_plus(left: Node, right: Node, starts_with_number: bool) -> bool:
    """Nobody multiplies two laws, writes a factor last without a sign, or writes the factor 1.

    Between two constants a comma is as likely to be missing.
    """
    if left.constant and right.constant:
        return False
    return (left.random and right.random) or starts_with_number or (left.kind == "number" and left.value == 1)
