"""A family's other names, and the parameters that they bring."""

import json

import pytest
from scipy import optimize, stats

import engine
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import estimate
from explorer.cli import main
from explorer.pages.explore.view import ExploreView
from explorer.pages.fit.view import FitView
from explorer.text.families import read_name
from explorer.text.parsing import InputError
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
    assert open_page(ExploreView, {"dist": name}).state.dist.cdf(0.3) == expected
    page = open_page(ExploreView, "mu=4")
    do(page, "enter", "dist", name)
    assert page.state.dist.cdf(0.3) == expected
    main(["calc", name, "--x", "0.3", "--json"])
    assert json.loads(capsys.readouterr().out)["points"][0]["cdf"] == expected


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("dist=arcsine&a=2&b=3", engine.Beta(2, 3)),
        ("dist=inverse+gamma&shape=5", engine.InverseGamma(5, 1)),
        ("dist=inverse+gamma&power=-1", engine.GeneralizedGamma(2, -1, 1)),
        ("dist=inverse+gamma&shape=3&power=-2&scale=2", engine.GeneralizedGamma(3, -2, 2)),
        ("dist=frechet&power=3&shape=2", engine.GeneralizedGamma(2, 3, 1)),
        ("dist=simpson&low=10&high=20", engine.Triangular(10, 15, 20)),
    ],
)
def test_a_link_keeps_its_own_values(query, expected):
    state = open_page(ExploreView, query).state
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


@pytest.mark.parametrize(
    ("name", "peer", "expected"),
    [
        ("inverse gamma", stats.invgamma, lambda shape, scale: [shape, scale]),
        ("Fréchet", stats.invweibull, lambda power, scale: [1, -power, scale]),
        ("Nakagami", stats.nakagami, lambda shape, scale: [shape, 2, scale / shape**0.5]),
    ],
)
def test_a_fit_by_such_a_name_stays_within_it(name, peer, expected, tmp_path, capsys):
    def polished(objective, start, args, disp):
        return optimize.fmin(objective, start, args, xtol=1e-10, ftol=1e-13, disp=False)

    values = stats.weibull_min(4).rvs(200, random_state=1)
    (tmp_path / "data").write_text("\n".join(map(str, values)))
    main(["fit", str(tmp_path / "data"), "--dist", name, "--json"])
    shape, _, scale = peer.fit(values, floc=0, optimizer=polished)
    assert list(json.loads(capsys.readouterr().out)["parameters"].values()) == close(expected(shape, scale), 1e-6)


@pytest.mark.parametrize(
    ("keys", "family"),
    [([], "inverse_gamma"), (["shape", "x", "typo"], "inverse_gamma"), (["shape", "power"], "generalized_gamma")],
)
def test_a_name_falls_to_its_older_family_for_a_key_of_that_one_alone(keys, family):
    assert read_name("dist", "inverse gamma").taking(keys).family.id == family
    assert read_name("dist", "gamma").taking(keys).family.id == "gamma"


def test_pins_through_an_older_name_go_by_their_number_of_values():
    state = open_page(ExploreView, "pins=inverse+gamma:3:-1:2,inverse+gamma:3:2").state
    assert (state.pins, state.notes) == ((engine.GeneralizedGamma(3, -1, 2), engine.InverseGamma(3, 2)), ())


def test_commands_and_fits_through_an_older_name(tmp_path, capsys):
    main(["calc", "inverse gamma", "shape=3", "power=-1", "scale=2", "--x", "0.3", "--json"])
    assert json.loads(capsys.readouterr().out)["points"][0]["cdf"] == close(stats.invgamma(3, scale=2).cdf(0.3))
    (tmp_path / "data").write_text("1\n2\n4\n")
    main(["fit", str(tmp_path / "data"), "--dist", "inverse gamma", "--fix", "power=-1", "--fix", "shape=7", "--json"])
    assert json.loads(capsys.readouterr().out)["parameters"] == close({"shape": 7, "power": -1, "scale": 12}, 1e-6)
    page = open_page(FitView, "data=michelson&dist=inverse+gamma&hold=power:-1")
    for each in (page, open_page(FitView, page.link())):
        assert (each.state.notes, each.result.facts["found"].d.power) == ((), -1)


def test_the_fit_page_keeps_the_name_in_its_link():
    page = open_page(FitView, "data=michelson&dist=frechet")
    for each in (page, open_page(FitView, page.link())):
        found = each.result.facts["found"].d
        assert (found.shape, found.power < 0) == (1, True)


def test_a_free_power_is_sought_on_both_sides_of_zero():
    values = stats.invgamma(3).rvs(2000, random_state=1)
    found = estimate(engine.GeneralizedGamma, Data.of(values), {})
    assert found.log_likelihood >= stats.invgamma(3).logpdf(values).sum()


def test_the_version_is_printed(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"ogive {engine.version.__version__}\n"
