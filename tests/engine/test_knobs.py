"""The numbers of a formula, as sliders see them."""

import math

import pytest

from engine import parse
from engine.operations.knobs import knobs, spelled_out, with_value
from engine.operations.reading import read


def described(text):
    return [(text[k.start : k.end], k.value, k.parameter.meaning, k.owner, k.held) for k in knobs(text)]


def test_every_number_has_its_meaning():
    assert described("truncate(3 - 2*gamma(rate=1/4, shape=pi), -inf, -3)") == [
        ("3", 3, "shift", "Shift and scale", False),
        ("- 2", -2, "factor", "Shift and scale", False),
        ("1/4", 0.25, "rate", "Gamma", False),
        ("pi", math.pi, "shape", "Gamma", False),
        ("-3", -3, "upper end", "Cut off", True),
    ]
    assert described("sum(mixture(1, 0, 3, table([5], [2])), 4)") == [
        ("1", 1, "weight 1", "Mixture", False),
        ("0", 0, "value 1", "Mixture", True),
        ("3", 3, "weight 2", "Mixture", False),
        ("5", 5, "value 1", "Table", True),
        ("2", 2, "weight 1", "Table", False),
        ("4", 4, "how many", "Sum", True),
    ]
    assert described("density(x²*e^-x, 0, inf)") == [
        ("²", 2, "exponent", "Density", False),
        ("0", 0, "lower end", "Density", True),
    ]


def test_owners_with_one_heading_are_told_apart():
    assert [knob.owner_start for knob in knobs("N(0, 1) + N(2, 3)")] == [0, 0, 10, 10]


def test_the_ends_of_a_cut_range_over_the_bulk_wherever_they_stand():
    for low in (-1000, 160, 175):
        assert knobs(f"truncate(normal(170, 8), {low}, inf)")[2].parameter.slider == (140, 200)


def test_a_rank_goes_up_to_the_number_of_draws():
    rank = knobs("order(z, 2, 7)")[0]
    assert (rank.parameter.slider, 8 in rank.parameter.domain, type(rank.value)) == ((1, 7), False, int)


@pytest.mark.parametrize(
    ("text", "index", "value", "expected"),
    [
        ("z - 1", 0, 0.5, "z + 0.5"),
        ("z - 1", 0, -0.0, "z + 0"),
        ("z+1", 0, -2, "z-2"),
        ("z 1", 0, -2, "z - 2"),
        ("1 z", 0, 2, "2 + z"),
        ("z - 2*z", 0, 3, "z + 3*z"),
        ("density(x^2, 1, 2)", 0, -2, "density(x^-2, 1, 2)"),
        ("density(3x², 1, 2)", 1, 0.5, "density(3x^0.5, 1, 2)"),
        ("density(x(2), 1, 2)", 0, 3, "density(x(3), 1, 2)"),
        ("density(1 - 2^x, -2, -1)", 1, 3, "density(1 - 3^x, -2, -1)"),
        ("binomial(10, 1/6)", 0, 20.0, "binomial(20, 1/6)"),
        ("binomial(10, 1/6)", 1, 1e-20, "binomial(10, 1e-20)"),
    ],
)
def test_a_value_is_written_tidily(text, index, value, expected):
    assert with_value(text, knobs(text)[index], value) == expected


@pytest.mark.parametrize(
    "text",
    [
        "3 2*normal(0,1) - 1/2*z/(4) - -2",
        "-2z^2 + (1/3)z - 2^z",
        "1/(2 + |z - 1|)^½",
        "density(1 x^2 2x 1,0,π)",
        "density(3(1-x)x²e^-x + e^(2)x*π - max(1/2, x, 2)*x^(2)x - 2e^-x,0,1)",
        "density(5, 0, 1)",
        "density(1 |x + 1 |, 0, 1)",
        "table([-1, 2], weights=[5%, 1]) - min(Bin(10, .5), n=3)",
    ],
)
def test_moving_one_knob_leaves_the_others(text):
    before = knobs(text)
    for index, knob in enumerate(before):
        for value in (value for value in (-2.5, 0, 1, 2, 1e-7, 3e20) if value in knob.parameter.domain):
            moved = with_value(text, knob, value)
            read(moved)
            expected = [(each.parameter.meaning, value if i == index else each.value) for i, each in enumerate(before)]
            assert [(each.parameter.meaning, each.value) for each in knobs(moved)] == expected, moved


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("normal", "normal(0, 1)"),
        ("N() - 2Z", "normal(0, 1) - 2normal(0, 1)"),
        ("sum(N(sigma=1/3), 2)", "sum(normal(0, 1/3), 2)"),
        ("normal(variance=4)", "normal(mu=0, variance=4)"),
        ("arcsine() + U(0,1)", "beta(0.5, 0.5) + U(0,1)"),
    ],
)
def test_defaults_are_spelled_out(text, expected):
    assert (spelled_out(text), parse(expected)) == (expected, parse(text))
