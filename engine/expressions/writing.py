"""A tree written out again: as text in one spelling, which reads back as the same tree, and as LaTeX."""

from decimal import Decimal
from fractions import Fraction

from engine.expressions.tree import Node

RANKS = {"+": 1, "-": 1, "*": 2, "/": 2, "negative": 3, "^": 4}
ATOM = 5
LATEX_NAMES = {
    "pi": r"\pi ", "inf": r"\infty ", "log": r"\ln", "log10": r"\log_{10}", "log2": r"\log_2", "asin": r"\arcsin",
    "acos": r"\arccos", "atan": r"\arctan",
}  # fmt: skip


def _rank(node: Node) -> int:
    node = node.bare
    if node.kind == "number":
        return RANKS["/"] if "/" in _digits(node.value) else RANKS["negative"] if node.value < 0 else ATOM
    return RANKS.get(node.kind, ATOM)


def _digits(value: Fraction) -> str:
    """Every digit of a decimal. Any other fraction stays one."""
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1:
        return str(value)
    whole = str(abs(scaled.numerator))
    digits = whole.rstrip("0")
    if not digits:
        return "0"
    decimal = Decimal((value < 0, tuple(map(int, digits)), len(whole) - len(digits) - places))
    return f"{decimal:f}" if -5 < decimal.adjusted() < 16 else f"{decimal:e}".replace("+", "")


def text_of(node: Node) -> str:
    def operand(child: Node, rank: int) -> str:
        return text_of(child) if _rank(child) >= rank else f"({text_of(child)})"

    node = node.bare
    match node.kind:
        case "number":
            return _digits(node.value)
        case "name":
            return node.name
        case "call":
            return f"{node.name}({', '.join(map(text_of, node.children))})"
        case "negative":
            return "-" + operand(node.children[0], RANKS["^"])
    left, right = node.children
    if node.kind == "^":
        if left.bare.is_name("e"):
            return f"exp({text_of(right)})"
        exponent = operand(right, ATOM) if right.constant and not left.constant else f"({text_of(right)})"
        return f"{operand(left, ATOM)}^{text_of(right) if _is_whole(right) else exponent}"
    rank = RANKS[node.kind]
    sign = f" {node.kind} " if rank == RANKS["+"] else node.kind
    return operand(left, rank) + sign + operand(right, rank + 1)


def _is_whole(node: Node) -> bool:
    node = node.bare
    return node.kind == "number" and node.value.denominator == 1 and node.value >= 0


def latex_of(node: Node) -> str:
    node = node.bare
    match node.kind:
        case "number":
            mantissa, _, exponent = _digits(node.value).partition("e")
            return rf"{mantissa}\cdot10^{{{exponent}}}".removeprefix(r"1\cdot") if exponent else mantissa
        case "name":
            return LATEX_NAMES.get(node.name, node.name)
        case "call":
            return _latex_call(node.name, ",".join(map(latex_of, node.children)))
        case "negative":
            return "-" + latex_factor(node.children[0])
    left, right = node.children
    match node.kind:
        case "/":
            if left.bare.kind == "negative":
                return rf"-\frac{{{latex_of(left.bare.children[0])}}}{{{latex_of(right)}}}"
            return rf"\frac{{{latex_of(left)}}}{{{latex_of(right)}}}"
        case "^":
            is_plain = _rank(left) == ATOM and "^" not in latex_of(left)
            return f"{latex_of(left) if is_plain else _bracketed(left)}^{{{latex_of(right)}}}"
        case "*":
            second = latex_factor(right)
            first = latex_of(left) if _rank(left) > RANKS["+"] else _bracketed(left)
            return first + (r"\cdot " if second[0].isdigit() or second.startswith(r"\frac") else r"\,") + second
    return latex_of(left) + node.kind + latex_factor(right)


def latex_factor(node: Node) -> str:
    """In brackets if it is a sum, or starts with a sign."""
    latex = latex_of(node)
    return _bracketed(node) if _rank(node) == RANKS["+"] or latex[0] == "-" else latex


def _bracketed(node: Node) -> str:
    return rf"\left({latex_of(node)}\right)"


def _latex_call(name: str, inside: str) -> str:
    match name:
        case "exp":
            return rf"\exp\left({inside}\right)" if r"\frac" in inside else f"e^{{{inside}}}"
        case "sqrt":
            return rf"\sqrt{{{inside}}}"
        case "abs":
            return rf"\left|{inside}\right|"
    return LATEX_NAMES.get(name, "\\" + name) + rf"\left({inside}\right)"
