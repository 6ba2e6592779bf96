"""The reader of expressions: what it takes, what it refuses and where, and how it writes."""

import math
import pickle
from fractions import Fraction

import pytest

from engine import FormulaError
from engine.expressions import syntax
from engine.expressions.constants import number
from engine.expressions.writing import latex_of, text_of
from engine.notebook.formula import pictures
from tests.engine.cases import close


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/6", Fraction(1, 6)),
        ("0.1 + 0.2", Fraction(3, 10)),
        ("5%", Fraction(1, 20)),
        ("−2²", Fraction(-4)),
        ("2^3^2", Fraction(512)),
        ("2**-1", Fraction(1, 2)),
        ("10⁻³", Fraction(1, 1000)),
        ("3×4·5÷6", Fraction(10)),
        ("3(1-5)", Fraction(-12)),
        ("8/2/2 - 1 - 1", Fraction(0)),
        ("√64", Fraction(8)),
        ("SQRT(9/4)", Fraction(3, 2)),
        ("8^(2/3)", Fraction(4)),
        ("|2 - |1 - 7||", Fraction(4)),
        ("1e 5", Fraction(100000)),
        ("max(1, ½, 2)", Fraction(2)),
        ("sin(pi)", Fraction(0)),
    ],
)
def test_a_rational_value_is_exact(text, value):
    assert (number(text), type(number(text))) == (value, Fraction)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("π/2", math.pi / 2),
        ("2pi", math.tau),
        ("e^-1", math.exp(-1)),
        ("2e", 2 * math.e),
        ("ln 2", math.log(2)),
        ("log10(2) + log2(10)", math.log10(2) + math.log2(10)),
        ("1 - exp(-1e-200)", 1e-200),
        ("4arctan(1)", math.pi),
        ("tan(1)", math.tan(1)),
        ("exp(800)/exp(799)", math.e),
        ("(1 + 1e-9)^1e9", math.exp(1e9 * math.log1p(1e-9))),
        ("-∞", -math.inf),
    ],
)
def test_any_other_is_a_float(text, value):
    assert number(text) == close(value, 5e-16)
    assert type(number(text)) is float


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        ("", "", "empty"),
        ("1 +", "", "is missing"),
        ("2*(1 + 3", "(", "never closed"),
        ("1 + 3)", ")", "never opened"),
        ("|1 + 3", "|", "never closed"),
        ("0,5", ",", "decimals take a point"),
        ("1.2.3", ".3", "missing before this number"),
        ("3 $", "$", "no meaning"),
        ("pi.real", ".", "no meaning"),
        ("1 + foo", "foo", "not known"),
        ("eval(1)", "eval(1)", "not known"),
        ("1 + 2/(3 - 3)", "2/(3 - 3)", "divides by zero"),
        ("tan(pi/2)", "tan(pi/2)", "divides by zero"),
        ("2 + log(0)", "log(0)", "no real value"),
        ("(-8)^0.5", "(-8)^0.5", "no real value"),
        ("inf - inf", "inf", "stand alone"),
        ("2e308", "2e308", "too large"),
        ("3 + 2 x", "2 x", r"write 2\*x or 2 \+ x"),
        ("x exp(-x)", "x exp(-x)", "ambiguous"),
        ("1 000", "1 000", "ambiguous"),
        ("3/8x", "3/8x", r"write \(3/8\)\*x or 3/\(8\*x\)"),
        ("e^-2x", "e^-2x", r"write e\^\(-2\*x\) or e\^\(-2\)\*x"),
        ("e^-x^2/2", "e^-x^2/2", "ambiguous"),
        ("1/√2π", "1/√2π", "ambiguous"),
        ("sin 2x", "sin 2x", "ambiguous"),
    ],
)
def test_a_refusal_points_at_its_place(text, place, reason):
    with pytest.raises(FormulaError, match=reason) as caught:
        number(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.text, text[error.start : error.end]) == (text, place)
    assert not place or f"at character {error.start + 1}: “{place}”" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "(" * 5000 + "1" + ")" * 5000,
        "-" * 5000 + "1",
        "1+" * 5000 + "1",
        "2^" * 5000 + "2",
        "9" * 5000,
        " " * 10**6,
        "1e99999999999",
        "9^9^9^9",
        "exp(exp(exp(9)))",
        "(((1.1^999)^999)^999)^999",
        "2" + "⁹" * 5000,
        "sin(9^3000)",
    ],
    ids=lambda text: text[:12],
)
def test_what_is_beyond_the_limits_is_refused(text):
    with pytest.raises(FormulaError, match=r"too |at most"):
        number(text)


@pytest.mark.parametrize(
    ("typed", "text", "latex"),
    [
        ("2x", "2*x", r"2\,x"),
        ("3X²(1−X)", "3*x^2*(1 - x)", r"3\,x^{2}\,\left(1-x\right)"),
        ("xe^-x", "x*exp(-x)", r"x\,e^{-x}"),
        ("1 x^2", "1 + x^2", "1+x^{2}"),
        ("x^2 2x 1", "x^2 + 2*x + 1", r"x^{2}+2\,x+1"),
        ("x-(1-x)", "x - (1 - x)", r"x-\left(1-x\right)"),
        ("(-x)^2/(2π)", "(-x)^2/(2*pi)", r"\frac{\left(-x\right)^{2}}{2\,\pi }"),
        ("x^-½", "x^(-0.5)", "x^{-0.5}"),
        ("x/⅓", "x/(1/3)", r"\frac{x}{1/3}"),
        ("2|x|lnx", "2*abs(x)*log(x)", r"2\,\left|x\right|\,\ln\left(x\right)"),
        ("√x*25e-9", "sqrt(x)*2.5e-8", r"\sqrt{x}\cdot 2.5\cdot10^{-8}"),
    ],
)
def test_a_tree_is_written_in_one_spelling(typed, text, latex):
    tree = syntax.read(typed)
    assert (text_of(tree), text_of(syntax.read(text)), latex_of(tree)) == (text, text, latex)
    assert pictures(latex, 16).startswith("<svg")
