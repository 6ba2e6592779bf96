"""Reading and writing numbers."""

import math
from fractions import Fraction

import pytest

import engine
from engine.experiments.samples import Estimate
from engine.queries.regions import Chance
from explorer.text import formatting
from explorer.text.parsing import InputError, read_in, read_level, read_levels, read_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-12", 1e-12),
        ("1E+3", 1000),
        ("1/6", 1 / 6),
        ("½", 0.5),
        ("5%", 0.05),
        (" 2,5 % ", 0.025),
        ("0,25", 0.25),
        ("0,250", 0.25),
        ("1234,567", 1234.567),
        ("−3", -3),
        ("– 1 / 4", -0.25),
        (".5", 0.5),
        ("5.", 5),
        ("1.000", 1),
        ("1,000,000", 1e6),
        ("1\u202f000\u202f000", 1e6),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("2^26", 2**26),
        ("10⁶", 1e6),
        ("3×10⁻⁵", 3e-5),
        ("1 − 1e-3", 0.999),
        ("１２", 12),
        ("2**3", 8),
        ("sqrt(64)", 8),
        ("pi/2", math.pi / 2),
        ("2π", 2 * math.pi),
        ("8/√16", 2),
        ("(180 − 170)/8", 1.25),
        ("1 - 1/6 - 1/3", 0.5),
        ("1-1-0.5", -0.5),
        ("3/1-0.5", 2.5),
        ("LN(2)", math.log(2)),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert read_number("x", text) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,000", "ambiguous: write 1000 or 1$"),
        ("", "not a number"),
        ("nan", "not a number"),
        ("inf", "not a number"),
        ("1 2", "not a number"),
        ("1.2.3", "not a number"),
        ("1 1/2", "not a number"),
        ("1½", "not a number"),
        ("2 pi", "ambiguous: write 2\\*pi or 2 \\+ pi"),
        ("1/2pi", "ambiguous"),
        ("sqrt(-1)", "no real value"),
        ("sqrt(0,25)", "decimals take a point"),
        ("1/sin(pi)", "divides by zero"),
        ("9^9^9", "too large or too small"),
        ("x", "not a number"),
        ("normal(0, 1)", "not a number"),
        ("1/0", "divides by zero"),
        ("1e999999999", "too large or too small"),
        ("1e-330", "too large or too small"),
        ("2e308", "too large or too small"),
        ("9" * 300, "too long"),
    ],
)
def test_refusals_name_the_field_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^sigma = .*{cause}"):
        read_number("sigma", text)


@pytest.mark.parametrize("text", ["0.1 0.25", "0.1, 0.25", "0.1,0.25", "0,1; 0,25", "0,1 0,25", "10%,25 %", "1/10,1/4"])
def test_lists_of_levels(text):
    assert [level.value for level in read_levels("levels", text)] == [Fraction(1, 10), Fraction(1, 4)]


def test_a_calculated_level_keeps_its_complement_and_reads_back():
    level = read_level("prob", "1 - exp(-100)")
    assert float(1 - level.value) == math.exp(-100)
    assert read_level("prob", read_level("prob", "ln 2").text) == math.log(2)


def test_a_calculated_count_is_whole():
    assert read_in("n", "sqrt(2)^2", engine.Binomial.n.domain) == 2


@pytest.mark.parametrize("text", ["1.5", "-0.1", "1e-301", "1-1e-301"])
def test_impossible_levels(text):
    with pytest.raises(InputError, match="prob = "):
        read_level("prob", text)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.80146003, "0.801460"),
        (0.25, "0.25"),
        (0.1 + 0.2, "0.3"),
        (-0.0, "0"),
        (1e6, "1000000"),
        (1234567.8, "1.23457e6"),
        (999999.7, "1.00000e6"),
        (0.000123456789, "0.000123457"),
        (2.5e-17, "2.5e-17"),
    ],
)
def test_six_significant_digits(value, text):
    assert formatting.number(value) == text


def test_a_probability_is_never_a_false_zero_or_one():
    assert formatting.probability(Chance(-2.3e-17, math.log(2.3e-17))) == "1 − 2.3e-17"
    assert formatting.probability(Chance(math.log(0.97), math.log(0.03)), 1) == "1 − 0.03"
    assert formatting.probability(Chance(0, -math.inf)) == "1"
    assert formatting.probability(Chance(-math.inf, 0)) == "0"


def test_digits_beyond_floats_stop_at_what_the_logarithm_supports():
    assert formatting.from_log(engine.Normal().logsf(50), 9) == "1.0806e-545"
    assert formatting.from_log(-2.5e21 * math.log(10)) == "10^(-2.5e21)"
    assert formatting.from_log(math.log(9.9999999) - 400 * math.log(10)) == "1.00000e-399"


def test_a_quantile_is_never_a_false_end_of_the_support():
    beta = engine.Beta(1e-3, 1)
    assert formatting.quantile(beta, beta.ppf(0.1), True) == "< 1e-308"
    assert formatting.quantile(beta, 1 - 2**-30, True) == "1 − 9.3132e-10"
    assert formatting.quantile(beta, 1, True) == "just below 1"
    assert formatting.quantile(beta, 1, False) == "1"


def test_a_narrow_distribution_gets_more_digits():
    assert formatting.position(engine.Normal(1000, 0.001), 1000.0016448536) == "1000.00164"


def test_a_count_with_three_zeros_after_a_point_is_ambiguous():
    with pytest.raises(InputError, match=r"write 10000 or 10$"):
        read_in("n", "10.000", engine.Binomial.n.domain)


def test_missing_moments_say_why():
    t, huge = engine.StudentT(3), engine.Lognormal(0, 40)
    assert formatting.moment(t, 3, t.skewness) == ("undefined", "needs ν > 3")
    assert formatting.moment(t, 4, t.kurtosis) == ("infinite", "needs ν > 4")
    assert formatting.moment(huge, 1, huge.mean) == ("> 1e308", "")


def test_an_estimate_is_rounded_to_its_error():
    assert formatting.estimate(Estimate(2.15543, 0.01246)) == ("2.155", "± 0.012")
    assert formatting.estimate(Estimate(207912.3, 6641)) == ("207900", "± 6600")
    assert formatting.estimate(Estimate(1802.4, 5.9e9)) == ("1800", "± 5.9e9")


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.61, 0.0552268, "0.610 ± 0.055"),
        (0.5, 0.0996, "0.50 ± 0.10"),
        (9.9996, 0.02, "10.000 ± 0.020"),
        (12.34, 25.2, "12 ± 25"),
        (-69.1468, 5.93, "-69.1 ± 5.9"),
        (-0.0003, 0.12, "0.00 ± 0.12"),
        (0, 250, "0 ± 250"),
        (14548167.3, 2057000, "14500000 ± 2100000"),
        (0.5, 2e-6, "0.5000000 ± 2.0e-6"),
        (1.2e-12, 5e-15, "1.2000e-12 ± 5.0e-15"),
        (6.02214e23, 3e20, "6.0221e23 ± 3.0e20"),
        (1234567890123.4, 1.5, "1234567890123.4 ± 1.5"),
        (2, 3.1e-40, "2 ± 3.1e-40"),
        (1e308, 1.79e308, "1.0e308 ± 1.8e308"),
        (1 / 3, 0, "0.333333"),
        (1 / 3, math.nan, "0.333333"),
        (1 / 3, math.inf, "0.333333 ± ∞"),
        (math.inf, 1, "∞"),
    ],
)
def test_a_value_and_its_error_end_at_the_same_place(value, error, text):
    assert " ".join(formatting.with_error(value, error)).strip() == text
