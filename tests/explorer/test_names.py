"""A family's other names, and the parameters that they bring."""

import json

import pytest
from scipy import stats

import engine
from explorer.cli import main
from explorer.components.families import read_name
from explorer.components.parsing import InputError
from explorer.pages.explore.page import ExplorePage
from tests.engine.cases import close
from tests.explorer.pages import do, open_page

MEMBERS = {
    "arcsine": stats.arcsine(),
    "inverse gamma": stats.invgamma(2),
    "Fréchet": stats.invweibull(2),
    "Nakagami": stats.nakagami(2, scale=2**0.5),
    "standard normal": stats.norm(),
    "z": stats.norm(),
    "error function": stats.halfnorm(scale=0.5**0.5),
    "Simpson": stats.triang(0.5, -1, 3),
    "stretched exponential": stats.weibull_min(0.5),
    "coin toss": stats.bernoulli(0.5),
}


def test_every_special_case_is_tried():
    assert {name for family in engine.FAMILIES.values() for name in family.special_cases} == set(MEMBERS)


@pytest.mark.parametrize("name", MEMBERS)
def test_a_name_opens_its_own_distribution_from_a_link_a_control_and_the_command_line(name, capsys):
    expected = close(MEMBERS[name].cdf(0.3), 1e-12)
    assert open_page(ExplorePage, {"dist": name}).state.dist.cdf(0.3) == expected
    page = open_page(ExplorePage, "mu=4")
    do(page, "enter", "dist", name)
    assert page.state.dist.cdf(0.3) == expected
    main(["calc", name, "--x", "0.3", "--json"])
    assert json.loads(capsys.readouterr().out)["points"][0]["cdf"] == expected


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("dist=arcsine&a=2&b=3", engine.Beta(2, 3)),
        ("dist=inverse+gamma&shape=5", engine.GeneralizedGamma(5, -1, 1)),
        ("dist=frechet&power=3&shape=2", engine.GeneralizedGamma(2, 3, 1)),
        ("dist=simpson&low=10&high=20", engine.Triangular(10, 15, 20)),
    ],
)
def test_a_link_keeps_its_own_values(query, expected):
    state = open_page(ExplorePage, query).state
    assert (state.dist, list(state.notes)) == (expected, [])


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("normal distribution", "normal"),
        ("t distribution", "student_t"),
        ("Student's t-distribution", "student_t"),
        ("the F-distribution", "f"),
        ("non-central chi-squared distribution", "noncentral_chi_square"),
        ("generalised gamma", "generalized_gamma"),
        ("power law distribution", "pareto"),
        ("a Poisson random variable", "poisson"),
        ("Gumbel", "gumbel_max"),
    ],
)
def test_names_as_people_say_them(name, family):
    assert read_name("dist", name).family.id == family


@pytest.mark.parametrize("name", ["distribution", "the", "", "truncated normal"])
def test_what_names_no_family_is_refused(name):
    with pytest.raises(InputError, match="is not known"):
        read_name("dist", name)


def test_the_version_is_printed(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"ogive {engine.version.__version__}\n"
