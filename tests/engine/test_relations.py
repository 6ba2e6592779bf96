"""Every relation between the families, numerically."""

import math
import re

import numpy as np
import pytest
from scipy import stats

import engine
from engine.relations import ALL, RELATIONS, relations_of
from engine.relations.kinds import DRAWN, Draws


def of_kind(*kinds):
    chosen = {name: each for name, each in RELATIONS.items() if each.kind in kinds}
    return pytest.mark.parametrize("relation", chosen.values(), ids=chosen)


def distance(relation, knob, size=0):
    return relation.distance(knob, relation.law(knob, size, seed=1))


def test_ids_are_unique_and_the_map_is_connected():
    assert len(RELATIONS) == len(ALL)
    reached = {"normal"}
    for _ in engine.FAMILIES:
        reached |= {end.id for name in reached for each in relations_of(name) for end in (each.source, each.target)}
    assert reached == set(engine.FAMILIES)


@of_kind("special")
def test_a_special_case_is_exact_and_its_start_is_not(relation):
    knob = relation.knob
    source, goal = relation.start(knob.end), relation.goal(knob.end)
    x = goal.ppf([1e-9, 0.2, 0.5, 0.8, 1 - 1e-9])
    np.testing.assert_allclose(source.pdf(x), goal.pdf(x), rtol=1e-9)
    assert distance(relation, knob.end) < 1e-12 < 0.05 < distance(relation, knob.start)


@of_kind("limit")
def test_a_limit_is_approached(relation):
    knobs = np.geomspace(relation.knob.start, relation.knob.end, 4)
    distances = [distance(relation, round(knob) if relation.knob.whole else knob) for knob in knobs]
    assert distances == sorted(distances, reverse=True)
    assert distances[-1] < min(0.006, distances[0] / 8)


@of_kind("identity")
def test_an_identity_holds(relation):
    assert max(distance(relation, knob) for knob in relation.knob[1:3]) < 1e-12


@of_kind(*DRAWN)
def test_constructed_draws_follow_their_target(relation):
    """By the Dvoretzky-Kiefer-Wolfowitz inequality a true relation fails this less than once in a million seeds."""
    for knob in relation.knob[1:3]:
        assert relation.draws(knob, 100, 1).size == 100
        assert distance(relation, knob, 100_000) < math.sqrt(7.3 / 100_000)


class CountedDraws(Draws):
    """Counts the draws of whole distributions, and the uses of the bare generator."""

    def __init__(self, source):
        self._plain, self.size, self.whole, self.bare = Draws(source, 50, 1), 50, 0, 0

    def __call__(self, other=None):
        self.whole += 1
        return self._plain(other)

    @property
    def rng(self):
        self.bare += 1
        return self._plain.rng


@of_kind(*DRAWN)
def test_a_relation_that_draws_more_than_once_says_independent(relation):
    """A mixture may draw once more from the bare generator, given its first draw: those two are dependent."""
    for knob in relation.knob[1:3]:
        draws = CountedDraws(relation.start(knob))
        relation.how(draws, knob)
        count = draws.whole + draws.bare - (relation.kind == "mixture" and draws.bare > 0)
        assert count >= 1
        assert count == 1 or "independent" in relation.statement.lower()


@of_kind("special", "limit", "identity")
def test_a_relation_about_extremes_or_trials_says_independent(relation):
    is_of_several = re.search(r"(largest|least|smallest|sum|mean) of n|trials|succeed|fail", relation.statement)
    assert bool(is_of_several) == ("independent" in relation.statement)


def test_the_gap_to_a_smooth_limit_is_found_at_the_steps():
    k, peer = np.arange(4000, 6000), stats.poisson(5000)
    smooth = stats.norm(5000, math.sqrt(5000)).cdf(k)
    expected = max(np.abs(peer.cdf(k) - smooth).max(), np.abs(peer.cdf(k - 1) - smooth).max())
    assert distance(RELATIONS["poisson-normal-limit"], 5000) == pytest.approx(expected, rel=1e-3)
