"""What lies between a distribution and the screen, for laws that no family has."""

import csv
import io
import itertools
import json
import math
import re
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from engine import Normal, parse
from engine.experiments import asymptotics, statistics
from engine.experiments.samples import Sample, standard_errors
from engine.queries.regions import KINDS, Region, at_most
from engine.queries.values import after, before, lattice_of, nearest
from explorer.cli import main
from explorer.commands.calc import calc
from explorer.pages.explore import tables
from explorer.pages.explore.transform import transform
from explorer.pages.explore.view import ExploreView
from explorer.pages.sums.view import SumsView
from explorer.plotting.axes import Axis
from explorer.plotting.binning import Binned
from explorer.plotting.curves import THEORY, draw_density
from explorer.plotting.drawing import DOTTED, Drawing
from explorer.plotting.plot_csv import as_csv
from explorer.plotting.tracing import trace
from explorer.text import answers, formatting
from explorer.text.parsing import read_level, read_number
from tests.explorer.pages import drawings, layer, open_page

THROWS = Counter(map(sum, itertools.product(range(1, 7), repeat=3)))
MASSES = {
    "0.25*binomial(10, .5) - 3": {k / 4 - 3: Fraction(math.comb(10, k), 1024) for k in range(11)},
    "table([-2, 0.5, 1000], [3, 6, 1])": {-2: Fraction(3, 10), 0.5: Fraction(6, 10), 1000: Fraction(1, 10)},
    "mean(discrete_uniform(1, 6), 3)": {total / 3: Fraction(ways, 216) for total, ways in sorted(THROWS.items())},
    "sqrt(binomial(5, .5))": {math.sqrt(k): Fraction(math.comb(5, k), 32) for k in range(6)},
    "-1e-6*binomial(4, .5)": {-k / 1e6: Fraction(math.comb(4, k), 16) for k in range(4, -1, -1)},
}


def explore(formula, **link):
    page = open_page(ExploreView, {"formula": formula, **link})
    assert page.state.dist == parse(formula)
    return page


def counted(masses, region):
    def is_in(v):
        below = v < region.x or (v == region.x and not region.strict)
        above = v > region.x or (v == region.x and not region.strict)
        on_second = v == region.x2 and not region.strict2
        between, outside = above and (v < region.x2 or on_second), below or v > region.x2 or on_second
        return {"lower": below, "upper": above, "between": between, "outside": outside}[region.kind]

    return sum(mass for v, mass in masses.items() if is_in(v))


def test_values_beside_a_point():
    d = parse("table([-2, 0.1, 0.3], [1, 1, 1])")
    assert [before(d, x) for x in (-2, 0.1, 0.2, 9)] == [-4.1, -2, 0.1, 0.3]
    assert [after(d, x) for x in (-9, 0, 0.1, 0.3)] == [-2, 0.1, 0.3, 0.5]
    assert [nearest(d, x) for x in (-9, -0.9, 0.21, 9)] == [-2, 0.1, 0.3, 0.3]


@pytest.mark.parametrize(
    ("formula", "step"),
    [
        ("table([-2, 0.5, 1000], [1, 1, 1])", 0.5),
        ("mean(discrete_uniform(1, 6), 3)", 1 / 3),
        ("poisson(30)^2", 1),
        ("pi*poisson(1e7) + 1", math.pi),
        ("table([0, 0.6, 1, 2.2], [1, 1, 1, 1])", 0.2),
        ("sqrt(poisson(3))", None),
        ("exp(poisson(3))", None),
    ],
)
def test_the_grid_of_the_values(formula, step):
    grid = lattice_of(parse(formula))
    assert (grid and grid[1]) == (step and pytest.approx(step, rel=1e-9))


@pytest.mark.parametrize("formula", MASSES)
def test_regions_hold_the_values_that_they_name(formula):
    d, masses = parse(formula), MASSES[formula]
    first, second, *_ = values = list(masses)
    bounds = [(first, second), (second, values[-1]), ((first + second) / 2, values[-1] + 1)]
    for kind, (x, x2), *strict in itertools.product(KINDS, bounds, (False, True), (False, True)):
        region = Region(kind, x, x2, *strict)
        assert math.exp(region.chance(d).log) == pytest.approx(float(counted(masses, region)), rel=1e-12, abs=0)
        shaded = itertools.compress(masses.values(), region.contains(d, np.array(values)))
        assert sum(shaded) == counted(masses, region)


@pytest.mark.parametrize("formula", MASSES)
def test_bounds_that_follow_from_a_probability_mean_the_same_when_typed_back(formula):
    d, masses = parse(formula), MASSES[formula]
    for kind, text in itertools.product(KINDS, ("0.01", "0.35", "0.9")):
        level, attained = read_level("p", text), set()
        for strict in itertools.product((False, True), repeat=2):
            shown = tables.calculation(d, Region.holding(d, kind, level.value, *strict), level, 3, False)
            typed = [read_number("x", each) for each in shown.bounds]
            attained.add(counted(masses, Region(kind, typed[0], typed[-1], *strict)))
        (p,) = attained
        assert p >= level.value if kind in ("lower", "between") else p <= level.value
        if kind in ("lower", "upper"):
            choices = [counted(masses, Region(kind, v)) for v in masses]
            best = [each for each in choices if min(p, level.value) < each < max(p, level.value)]
            assert not best


@pytest.mark.parametrize("formula", MASSES)
def test_stems_stand_at_the_values_and_bars_estimate_their_masses(formula):
    scene, masses = explore(formula, samples="10000").scene, MASSES[formula]
    assert scene.main.stems
    assert scene.main.values.tolist() == list(masses)
    histogram, exact = scene.binned.histogram, np.array([float(mass) for mass in masses.values()])
    bins = histogram.edges.searchsorted(list(masses)) - 1
    assert np.unique(bins).size == len(masses)
    assert scene.binned.heights(histogram.expected[1:-1])[bins] == pytest.approx(exact, rel=1e-9)
    assert (np.abs(scene.binned.heights(scene.binned.counts)[bins] - exact) < 5 * np.sqrt(exact / 10000)).all()
    assert histogram.fit().df == len(masses) - 1
    assert histogram.fit().p_value > 1e-4


@pytest.mark.parametrize("formula", ["0.25*binomial(10000, .5)", "poisson(4000)^2", "1e-3*geometric(1e-5)"])
def test_a_bar_over_many_values_estimates_their_mean_mass(formula):
    d = parse(formula)
    binned = Binned.of(Sample.drawn(d, 100, 1), Axis(*d.ppf([0.1, 0.9])), 40)
    edges = binned.histogram.edges
    masses = d.pdf([nearest(d, x) for x in (edges[:-1] + edges[1:]) / 2])
    assert binned.heights(binned.histogram.expected[1:-1]) == pytest.approx(masses, rel=0.02)


@pytest.mark.parametrize(
    "link",
    [{"logx": "1", "logy": "1"}, {"curve": "hazard", "tab": "moments"}, {"view": "1e5:1e6", "curve": "survival"}],
)
@pytest.mark.parametrize(
    "formula",
    ["poisson(3) - poisson(2)", "exp(-poisson(3))", "-0.5*poisson(3)", "1/normal(0, 1)", "abs(uniform(-1, 2))"],
)
def test_every_plot_can_be_drawn(formula, link):
    for drawing in drawings(explore(formula, **link)).values():
        assert min(drawing.x.span, drawing.y.span) > 0
        assert "nan" not in as_csv(drawing)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("mean(discrete_uniform(1, 6), 3)", "10/3 and 11/3"),
        ("poisson(3)^2", "4 and 9"),
        ("1e10 + poisson(4)", "10000000003 and 10000000004"),
        ("1e9 + poisson(4)/2", "1000000001.5 and 1000000002"),
        ("1e-6*poisson(4)", "3e-6 and 4e-6"),
        ("table([1, 2, 5, 9], [2, 1, 2, 2])", "1, 5 and 9"),
        ("discrete_uniform(-3, 1000000)", "any value"),
        ("2*discrete_uniform(1, 6)", "any value"),
        ("discrete_uniform(1, 6) + discrete_uniform(1, 3)", "any from 4 to 7"),
        ("beta_binomial(10, 0.5, 0.5)", "0 and 10"),
        ("signed_rank(4)", "any from 3 to 7"),
        ("trapezoid(0, 1, 2, 5)", "any from 1 to 2"),
        ("uniform(0, 1) + uniform(0, 3)", "any from 1 to 3"),
        ("mixture(1, uniform(0, 1), 1, uniform(2, 3))", "any from 0 to 1 and any from 2 to 3"),
        ("mixture(1, uniform(0, 1), 1, uniform(1, 2))", "any value"),
        ("mixture(1, normal(0, 1), 1, normal(20, 1))", "0 and 20"),
        ("mixture(1, normal(0, 1), 1.001, normal(20, 1))", "20"),
        ("1/normal(0, 1)", "-0.707107 and 0.707107"),
        ("density(sin(x)^2, 0, 2*pi)", "1.57080 and 4.71239"),
        ("-beta(0.5, 0.5)", "-1 and 0"),
    ],
)
def test_modes(formula, text):
    assert answers.summary_rows(parse(formula), 6)["mode"].value == text


@pytest.mark.parametrize(
    ("formula", "x", "height"),
    [
        ("mixture(.98, normal(0, 1), .02, normal(500, 1))", 500, 0.02 / math.sqrt(2 * math.pi)),
        ("mixture(.5, normal(0, 1e-3), .5, normal(9, 1))", 9, 0.5 / math.sqrt(2 * math.pi)),
        ("3 - mixture(.999, normal(0, 1), .001, normal(1.2345, 1e-6))", 1.7655, 1000 / math.sqrt(2 * math.pi)),
        ("mixture(.97, poisson(3), .03, binomial(2000, .5))", 1000, 0.03 / math.sqrt(1000 * math.pi)),
    ],
)
def test_every_peak_is_framed_and_drawn(formula, x, height):
    main = explore(formula).scene.main
    assert np.exp(main.density[np.abs(main.values - x) < 3]).max() == pytest.approx(height, rel=0.02)


def test_a_jump_is_dotted_and_no_bar_lies_across_it():
    page = explore("mixture(1, uniform(0, 1.1), 1, uniform(1.7, 3))")
    lines = layer(drawings(page)["density"], 1, "theory")
    dotted = np.concatenate([line["xs"] for line in lines if line["dash"] == DOTTED])
    assert set(dotted[np.isfinite(dotted)].round(6)) == {0, 1.1, 1.7, 3}
    assert max(np.nanmax(np.abs(np.diff(line["ys"]))) for line in lines if not line["dash"]) < 1e-9
    assert {1.1, 1.7} <= set(page.scene.binned.histogram.edges)


def test_a_pole_inside_is_marked_and_does_not_set_the_height():
    drawing = drawings(explore("density(1/sqrt(abs(x - 0.3)), -1, 2)"))["density"]
    assert [each["x"] for each in drawing.texts if "∞" in each["text"]] == [0.3]
    assert drawing.y.end < 2


def test_the_transform_of_a_lattice_runs_to_half_its_period():
    t, values, resolved = transform(parse("0.25*binomial(10, .5)"))
    assert resolved
    assert t[-1] == pytest.approx(4 * math.pi)
    assert np.abs(values) == pytest.approx(np.cos(t / 8) ** 10, abs=1e-12)


class Rough(Normal):
    """A standard normal that claims four digits down to 1e-3, two down to 1e-9, and none beyond."""

    def digits(self, tail=0.5):
        return 4 if tail >= 1e-3 else 2 if tail >= 1e-9 else 0


def test_each_answer_has_the_digits_of_its_own_tail():
    def texts(x):
        return [row.value for row in answers.point_rows(Rough(), x, 9)]

    assert texts(1) == ["0.8413", "0.1587", "0.2420"]
    assert texts(-4) == ["3.2e-5", "1 − 3.2e-5", "0.00013"]
    assert texts(8) == ["> 1 − 1e-8", "< 1e-8", "not known"]
    levels = tuple(read_level("p", text) for text in ("0.1", "0.99999", "1e-12"))
    assert [row.value for row in tables.quantile_rows(Rough(), levels, 9)] == ["-1.282", "4.3", "not known"]
    near, far = json.loads(calc(Rough(), ["1", "8"], [], 6, True))["points"]
    assert (near["digits"], far["digits"], far["sf"]) == (4, 0, None)


def test_a_plots_data_have_only_the_digits_that_are_known():
    drawing = Drawing(Axis(0, 9), Axis(0, 1), "x", "f")
    draw_density(drawing, trace(Rough(), drawing.x), THEORY)
    rows = [(float(x), float(f)) for _, x, f in list(csv.reader(io.StringIO(as_csv(drawing))))[1:]]
    assert 5.9 < rows[-1][0] < 5.9979
    for x, f in rows:
        assert f == float(f"{math.exp(-x * x / 2) / math.sqrt(2 * math.pi):.{4 if x < 3.0902 else 2}g}")


def test_a_quantile_between_distant_humps_is_right_or_not_known():
    def median(formula):
        return answers.summary_rows(parse(formula), 6)["median"].value

    assert median("mixture(1, normal(0, 1), 1, normal(100, 1))") in ("50", "not known")
    assert median("mixture(1, normal(0, 1), 1, normal(30, 2))") in ("10", "not known")
    assert median("mixture(1, normal(0, 1), 1, normal(10, 1))") == "5"
    assert median("mixture(1, triangular(0, 1, 2), 1, uniform(3, 4))") == "2"


def test_a_tail_that_a_sum_does_not_reach_is_no_zero():
    d = parse("sum(logarithmic(.5), 3)")
    assert formatting.probability(at_most(d, 1e7).complement()) != "0"
    assert formatting.probability(Region("between", 1e7, 2e7).chance(d)) != "0"
    assert formatting.probability(at_most(d, 2)) == "0"


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["calc", "sum(discrete_uniform(1,6),2)", "--x", "10"], r"P\(X = x\) +0\.0833333"),
        (["calc", "-exponential(2)", "--x", "-1"], r"P\(X ≤ x\) +0\.606531"),
        (["calc", "--p", "0.5", "mean(discrete_uniform(1,6),3)"], r"≥ p +10/3\n"),
        (["calc", "2*Z", "--json", "--x", "1"], r'"formula": "2\*normal\(0, 1\)"(?s:.*)"digits": 9'),
        (["calc", "gamma", "shape=2", "rate=4"], r"Mean +0\.5\n"),
        (["list", "gamma"], r"Or by shape and rate\n.*\n  rate=1"),
    ],
)
def test_the_command_line(words, expected, capsys):
    assert main(words) == 0
    assert re.search(expected, capsys.readouterr().out)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["normal(0, 1"], "never closed"),
        (["-normal(0, 1)", "mu=1"], "a formula holds its own values"),
        (["gamma", "scale=2", "rate=3"], "left out beside scale"),
    ],
)
def test_the_command_line_refuses_in_one_line(words, reason, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["calc", *words])
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line


@pytest.mark.parametrize(
    ("formula", "name", "fate"),
    [
        ("table([-1, 3], [1, 1])", "variance", "mirrored_chi_square"),
        ("table([0, 0.5, 1], [1, 1, 1])", "variance", "normal"),
        ("2*discrete_uniform(1, 6)", "median", "hopping"),
        ("mixture(1, poisson(3), 1, poisson(1000))", "median", "undecided"),
        ("mixture(1, uniform(0, 1), 1, uniform(2, 3))", "median", "straddling"),
        ("mixture(1, uniform(0, 1), 1, uniform(1, 3))", "median", "irregular"),
        ("mixture(1, uniform(0, 1), 1, uniform(1, 3))", "siqr", "normal"),
        ("normal(0, 1)^3", "median", "irregular"),
        ("-pareto(shape=1.5)", "mean", "stable"),
        ("-pareto(shape=1.5)", "maximum", "weibull"),
        ("-abs(cauchy(0, 1)) + normal(0, 1)", "maximum", "gumbel"),
        ("1/normal(0, 1)", "maximum", "frechet"),
        ("exp(geometric(.7))", "mean", "unknown"),
        ("exp(gamma(2, 0.5))", "mean", "unknown"),
        ("1 - lognormal(0, 1)", "maximum", "unknown"),
        ("geometric(.5) + uniform(0, 1)", "maximum", "unknown"),
        ("exp(geometric(.7))", "maximum", "stepping"),
        ("-exp(-poisson(3))", "maximum", "unknown"),
        ("-poisson(3)", "maximum", "resting"),
    ],
)
def test_what_becomes_of_a_statistic(formula, name, fate):
    assert asymptotics.fate(parse(formula), name) == fate
    page = open_page(SumsView, {"formula": formula, "statistic": name, "size": "5", "repeats": "100"})
    assert ("limit is claimed" in page.slots()["findings"]) == (fate in ("unknown", "irregular", "undecided"))


@pytest.mark.parametrize("name", ["mean", "median", "variance", "maximum"])
def test_exact_laws_agree_with_listing_every_sample(name):
    d, samples = parse("table([-0.7, 0.2], [1, 2])"), np.array([*itertools.product([-0.7, 0.2, 0.2], repeat=5)])
    values = statistics.STATISTICS[name](samples).round(12)
    law, x = statistics.exact_law(d, name, 5).law, np.unique(values)
    for side in (x - 1e-4, x + 1e-4):
        assert law.cdf(side) == pytest.approx([(values <= each).mean() for each in side], rel=1e-12)
    steps = (x - law.lattice[0]) / law.lattice[1]
    assert steps == pytest.approx(steps.round(), abs=1e-9)


def test_a_median_in_a_gap_has_no_standard_error():
    assert math.isnan(standard_errors(parse("mixture(1, uniform(0, 1), 1, uniform(2, 3))"), 100)["median"])


def test_a_formula_in_a_notebook():
    html = parse("table([-2, 0.5, 10], [1, 2, 1])")._repr_html_()
    stems = np.array(re.findall(r"M([\d.]+),108V([\d.]+)", html), float)
    assert np.diff(stems[:, 0])[0] / np.ptp(stems[:, 0]) == pytest.approx(2.5 / 12, rel=0.01)
    assert (108 - stems[:, 1]).tolist() == [51, 102, 51]
    assert "which is Normal with μ = 1, σ = 2" in parse("1 + 2*normal(0, 1)")._repr_html_()
