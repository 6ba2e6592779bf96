"""Propagation of errors, against closed forms and mpmath's numerical derivatives."""

import math
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from scipy import stats

import engine
from engine import FormulaError, ParameterError
from engine.experiments.samples import Estimate
from engine.expressions.derivatives import local
from engine.expressions.inputs import read, values_at
from engine.expressions.tokens import FUNCTIONS
from engine.inference.measured import Measured, correlation_root
from engine.inference.propagation import expand
from engine.inference.propagation_draws import near_pole, simulate
from tests.engine.cases import close

mp = mpmath.MPContext()
mp.dps = 50


def given(correlations=(), **inputs):
    return Measured({name: Estimate(*each) for name, each in inputs.items()}, correlations)


def expanded(text, correlations=(), **inputs):
    return expand(read(text), given(correlations, **inputs))


def simulated(text, draws=2000, correlations=(), **inputs):
    return simulate(read(text), given(correlations, **inputs), draws, 1)


SPECIAL = {"abs": abs, "log2": lambda u: mp.log(u, 2), "min": None, "max": None}
OF_ONE = {name: SPECIAL[name] if name in SPECIAL else getattr(mp, name) for name in FUNCTIONS}
TRUTHS = {f"{name}(a*b^2)": lambda a, b, f=f: f(a * b**2) for name, f in OF_ONE.items() if f} | {
    "4*pi^2*a/b^2": lambda a, b: 4 * mp.pi**2 * a / b**2,
    "a^b - b^(a*b) + 2^-a": lambda a, b: a**b - b ** (a * b) + 2**-a,
    "(a - b)^3/(a + b)^-1.5": lambda a, b: (a - b) ** 3 * (a + b) ** 1.5,
    "-|a - b|*e^a": lambda a, b: -abs(a - b) * mp.exp(a),
    "min(a^2, b, 3)*max(a, b^3, -1)": lambda a, b: min(a**2, b, 3) * max(a, b**3, -1),
    "1/(1/a + 1/b)": lambda a, b: 1 / (1 / a + 1 / b),
}


@pytest.mark.parametrize("text", TRUTHS)
def test_every_operation_has_its_value_and_derivatives(text):
    tree, truth, point = read(text).tree, TRUTHS[text], (mp.mpf(3) / 8, mp.mpf(5) / 4)
    near = local(tree, {"a": Fraction(3, 8), "b": Fraction(5, 4)}, "ab")
    assert [float(near.value), values_at(tree, {"a": 0.375, "b": 1.25})] == close([float(truth(*point))] * 2, 1e-14)
    for names in ("a", "b", *product("ab", "ab")):
        found = near.slopes[names] if len(names) == 1 else near.bends.get(names, 0)
        expected = mp.chop(mp.diff(truth, point, (names.count("a"), names.count("b"))), 1e-40)
        assert float(found) == close(float(expected), 1e-15), names


def test_the_pendulum():
    series = expanded("g = 4*pi^2*L/T^2", L=(1, 0.002), T=(2.007, 0.005))
    g, relative = 4 * math.pi**2 / 2.007**2, np.array([0.002, 2 * 0.005 / 2.007])
    assert series.first_order == close((g, g * math.hypot(*relative)))
    assert [part.slope for part in series.parts.values()] == close([g, -2 * g / 2.007])
    assert [part.error for part in series.parts.values()] == close(g * relative)
    assert [part.share for part in series.parts.values()] == close(relative**2 / (relative**2).sum())
    assert series.correlated_share == 0


def test_for_a_product_of_normals_the_second_order_is_exact():
    series, linear = expanded("x*y", [("y", "x", 0.3)], x=(3, 0.5), y=(2, 0.4)), 4 * 0.25 + 9 * 0.16 + 2 * 6 * 0.06
    assert series.first_order == close((6, linear**0.5))
    assert series.second_order == close((6.06, (linear + 0.04 * 1.09) ** 0.5))
    assert series.correlated_share == close(0.72 / linear)


def test_the_tangent_and_the_parabola_of_a_reciprocal():
    series, steps = expanded("1/y", y=(2, 0.4)), np.array([-0.5, 1])
    tangent, parabola = series.along("y", steps)
    assert series.second_order.value == close(0.5 + 0.16 / 8)
    assert tangent == close(1 / 2 - steps / 4)
    assert parabola == close(1 / 2 - steps / 4 + steps**2 / 8)


def test_tiny_numbers_and_cancellation():
    assert expanded("√y", y=(1e-100, 1e-101)).first_order == close((1e-50, 0.5e-51))
    assert expanded("exp y", y=(-600, 1)).first_order == close((math.exp(-600),) * 2)
    assert expanded("1 - cos(y)", y=(1e-30, 1e-32)).first_order == close((0.5e-60, 1e-62))
    assert expanded("a + b - c", a=(0.1, 1), b=(0.2, 0), c=(0.3, 0)).first_order == (0, 1)
    assert expanded("a/b", [("a", "b", 1)], a=(1, 0.1), b=(3, 0.3)).first_order.error == 0
    assert simulated("exp y", y=(-600, 0.01)).spread == close((math.exp(-600), 0.01 * math.exp(-600)), 0.05)


@pytest.mark.parametrize(
    ("text", "y"), [("sin(pi*y)", 0.5), ("cos(y*pi/3)", 3), ("y^2", 0), ("y^3", 0), ("y/y", 3), ("exp(y) - e*y", 1)]
)
def test_a_slope_of_zero_is_exactly_that(text, y):
    series = expanded(text, y=(y, 0.1))
    assert (series.parts["y"].is_flat, series.first_order.error) == (True, 0)


@pytest.mark.parametrize(
    ("text", "y", "part", "reason"),
    [
        ("1 + 1/y", 0, "1/y", "divides by zero"),
        ("2*ln(y)", 0, "ln(y)", "no real value"),
        ("y^(1/3)", -8, "y^(1/3)", "no real value"),
        ("asin(y)", 2, "asin(y)", "no real value"),
        ("tan(pi*y)", 0.5, "tan(pi*y)", "divides by zero"),
        *((text, 0, text, "not smooth") for text in ("√y", "|y|", "y^1.5", "max(y, 0)", "sqrt(y^2)", "acos(1 - y)")),
        ("(-2)^y", 2, "(-2)^y", "not smooth"),
        ("min(y, sqrt(2)^2)", 2, "min(y, sqrt(2)^2)", "not smooth"),
        ("√y", 1e-300, "√y", "outside"),
        ("exp(y)", -800, "exp(y)", "outside"),
        ("y^y^y^y", 99, "y^y^y", "too large"),
    ],
)
def test_where_there_is_no_expansion_the_part_is_named(text, y, part, reason):
    with pytest.raises(FormulaError, match=reason) as caught:
        expanded(text, y=(y, 1))
    assert text[caught.value.start : caught.value.end] == part


def test_an_exact_input_needs_no_slope():
    assert expanded("y^n + √c", y=(-2, 0.1), n=(3, 0), c=(0, 0)).first_order == close((-8, 1.2))


def test_names_are_whole_words_and_keep_their_case():
    assert read("E*e^t/T + xe - Sin(2θ)*PI*m_1*x").names == ("E", "t", "T", "xe", "θ", "m_1", "x")
    assert (read("F = m*a").result, read("2πr²").names) == ("F", ("r",))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("m g", r"write m\*g or m \+ g"),
        ("x 2", "ambiguous"),
        ("a/2b", "ambiguous"),
        ("m(1 + a)", r"write m\*"),
        ("2*pi", "no input"),
        ("a + inf", "inf"),
        ("a + 1/0", "divides by zero"),
        ("[a, b]", "single value"),
        ("sin(a, b)", "one value"),
        ("a = b = c", "not expected"),
        ("a+b+c+d+f+g+h+i+j", "limit is 8"),
        ("a" * 13, "at most 12"),
        ("a+" * 200 + "a", "too long"),
        ("__import__('os')", "no meaning"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(FormulaError, match=reason):
        read(text)


def test_correlations_must_be_possible_together():
    pairs = [("a", "b", 0.6), ("a", "c", -0.8)]
    root = correlation_root("abc", pairs)
    assert root @ root.T == pytest.approx(np.array([[1, 0.6, -0.8], [0.6, 1, 0], [-0.8, 0, 1]]), abs=1e-15)
    for impossible in ([("a", "b", 0.6), ("a", "c", -0.8001)], [("a", "b", 1), ("b", "c", 0.1)]):
        with pytest.raises(ParameterError, match="possible together"):
            correlation_root("abc", impossible)


def test_correlated_draws():
    pairs = [("a", "b", 0.5), ("c", "b", -0.4)]
    draws = simulated("a + b + c", 100_000, pairs, a=(1, 1), b=(2, 2), c=(3, 3))
    assert draws.spread == close((6, (14 + 2 - 4.8) ** 0.5), 0.01)


def test_a_simulation_leaves_out_undefined_draws():
    draws, y = simulated("√y", 5000, x=(0, 1), y=(1, 1)), engine.Binormal(0, 1).sample(5000, 1)[:, 1]
    roots, edges = np.sqrt(y[y >= 0]), np.linspace(0, 2, 11)
    assert draws.lost == (y < 0).sum()
    assert draws.middle == close(np.quantile(roots, stats.norm.cdf([-1, 0, 1])))
    assert draws.density(edges) == close(np.histogram(roots, edges)[0] / 5000 / 0.2)


def test_what_a_simulation_knows_of_its_mean_and_median():
    draws = simulated("x + y", 100_000, x=(3, 3), y=(2, 4))
    sums = engine.Binormal(3, 2, 3, 4).sample(100_000, 1).sum(axis=1)
    assert draws.mean == close((sums.mean(), stats.sem(sums)))
    assert draws.median.value == close(np.median(sums))
    assert draws.median.error == close(0.5 / stats.norm(5, 5).pdf(5) / math.sqrt(100_000), 0.01)
    assert draws.reaches == close(tuple(np.diff(np.quantile(sums, stats.norm.cdf([-1, 0, 1])))))
    claims = [(5, 5), (5.4, 5.4), (5.6, 5), (5, 4.4)]
    assert [expanded("y", y=each).is_off_from(draws.spread) for each in claims] == [False, False, True, True]


@pytest.mark.parametrize(
    ("text", "y", "is_resolved"),
    [("y", (1, 1e-12), True), ("y", (1, 1e-18), False), ("(1e16 + y) - 1e16", (1, 1), False), ("y - y", (1, 1), True)],
)
def test_a_simulation_knows_when_it_shows_only_rounding(text, y, is_resolved):
    assert simulated(text, y=y).is_resolved == is_resolved


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("1/(2*y^2)", "y"), ("(y - 1)^-2", "y - 1"), ("tan(y)", "tan(y)"), ("1/|y - 2|", "y - 2"),
        ("1/(1 + y^2)", ""), ("1/(y + 9)", ""), ("y/2", ""),
    ],
)  # fmt: skip
def test_poles_near_the_draws(text, part):
    assert near_pole(read(text), given(y=(1, 0.5)), simulated(text, y=(1, 0.5))) == part
