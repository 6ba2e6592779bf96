"""The table of special functions, which has a layout for each of them."""

from engine import Domain
from engine.parameters import SHAPE
from engine.queries import tables_special as special
from engine.queries.tables_cumulative import error_function, incomplete_beta, incomplete_gamma
from explorer.pages.tables.headings import LEVEL
from explorer.pages.tables.kinds import Edge, Kind, by_cell, by_column, by_sum, last_digit, levels, values

WIDE = Domain(-1e6, 1e6)
MODEST = Domain(-100, 100)

_SPLIT = "The column continues the row’s digits."
_POLES = "A dash marks a pole."


def _x(default: str, domain: Domain) -> Edge:
    return Edge("x", "x", "argument", default, domain)


def _a(default: str, domain: Domain) -> Edge:
    return Edge("a", "a", "first parameter", default, domain)


def _fixed(symbols: str, default: str, domain: Domain) -> Edge:
    return Edge(symbols, "", " and ".join(symbols.split()), default, domain)


_FROM_ONE = _x("1..2:0.1", WIDE)
_FROM_ZERO = _x("0..2.9:0.1", Domain(0, 1000))
_GAMMA_EDGES = _x("0.5..5:0.5 6..15", Domain(0, 1e9)), _a("0.5..3:0.5 4 5 10", SHAPE)

FUNCTIONS = {
    "gamma": Kind(
        "Gamma function Γ(x)",
        f"Γ(x + 1) = x Γ(x), and Γ(n + 1) = n! for a whole n. {_SPLIT} {_POLES}",
        _FROM_ONE,
        last_digit("x"),
        by_sum(lambda points: [special.gamma(x) for x in points]),
        is_split=True,
    ),
    "log_gamma": Kind(
        "Log gamma ln |Γ(x)|",
        f"The natural logarithm. {_SPLIT} {_POLES}",
        _FROM_ONE,
        last_digit("x"),
        by_sum(lambda points: [special.log_gamma(x) for x in points]),
        is_split=True,
    ),
    "digamma": Kind(
        "Digamma function ψ(x)",
        f"The derivative of ln Γ(x). {_SPLIT} {_POLES}",
        _FROM_ONE,
        last_digit("x"),
        by_sum(lambda points: [special.polygamma(0, x) for x in points]),
        is_split=True,
    ),
    "polygamma": Kind(
        "Polygamma functions",
        f"The nth derivative of the digamma function ψ(x). For n = 1 it is the trigamma function. {_POLES}",
        _x("0.5 1..2:0.1 2.5 3..10", Domain(MODEST.low, WIDE.high)),
        Edge("n", "n", "order", "0..4", Domain(0, 100, integer=True)),
        by_cell(lambda x, order: special.polygamma(int(order), x)),
    ),
    "gamma_p": Kind(
        "Incomplete gamma P(a, x)",
        "P(a, x) = γ(a, x)/Γ(a): the share of the integral for Γ(a) that lies below x.",
        *_GAMMA_EDGES,
        by_column(lambda a, rows, _: incomplete_gamma(a.value, values(rows))),
        is_cumulative=True,
    ),
    "gamma_q": Kind(
        "Incomplete gamma Q(a, x)",
        "Q(a, x) = 1 − P(a, x): the share of the integral for Γ(a) that lies above x.",
        *_GAMMA_EDGES,
        by_column(lambda a, rows, _: [each.complement() for each in incomplete_gamma(a.value, values(rows))]),
        is_cumulative=True,
    ),
    "erf": Kind(
        "Error function erf x",
        f"erf x = P(1/2, x²), and erf(−x) = −erf x. {_SPLIT}",
        _FROM_ZERO,
        last_digit("x"),
        by_sum(error_function),
        is_cumulative=True,
        is_split=True,
    ),
    "beta": Kind(
        "Beta function B(a, b)",
        "B(a, b) = Γ(a) Γ(b)/Γ(a + b).",
        _a("0.5..10:0.5", SHAPE),
        Edge("b", "b", "second parameter", "0.5..5:0.5", SHAPE),
        by_cell(special.beta),
    ),
    "beta_i": Kind(
        "Incomplete beta I(x; a, b)",
        "The share of the integral for B(a, b) that lies below x, for {fixed}.",
        _x("0.05..0.95:0.05", LEVEL),
        _a("0.5..3:0.5 4 5 10", SHAPE),
        by_column(lambda a, rows, s: incomplete_beta(a.value, s.fixed[0].value, levels(rows))),
        fixed=_fixed("b", "2", SHAPE),
        is_cumulative=True,
    ),
    "hypergeometric": Kind(
        "Hypergeometric ₂F₁(a, b; c; x)",
        "Gauss’s series for {fixed}, and its continuation below x = −1. "
        "A dash marks where it diverges, or where c is 0 or a negative whole number.",
        _x("-1..1:0.1", Domain(MODEST.low, 1)),
        _a("-1..2:0.5", MODEST),
        by_cell(lambda x, a, b, c: special.hypergeometric(a, b, c, x)),
        fixed=_fixed("b c", "0.5 1.5", MODEST),
    ),
    "kummer_m": Kind(
        "Confluent M(a, c; x)",
        "Kummer’s confluent hypergeometric series ₁F₁, for {fixed}. "
        "It has no value where c is 0 or a negative whole number.",
        _x("0.1..1:0.1 2..10", MODEST),
        _a("-1..2:0.5", MODEST),
        by_cell(lambda x, a, c: special.kummer_m(a, c, x)),
        fixed=_fixed("c", "1.5", MODEST),
    ),
    "kummer_u": Kind(
        "Confluent U(a, c; x)",
        "The second solution of Kummer’s equation, for {fixed}.",
        _x("0.1..1:0.1 2..10", Domain(1e-30, MODEST.high)),
        _a("-1..2:0.5", MODEST),
        by_cell(lambda x, a, c: special.kummer_u(a, c, x)),
        fixed=_fixed("c", "1.5", MODEST),
    ),
}
