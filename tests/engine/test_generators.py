"""The textbook generators and techniques, judged by SciPy's distributions and Walck's counts of uniforms."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import engine
from engine.generators import inscribed, normal, sources
from engine.generators.race import CONTESTS, FAILS_BELOW, race
from engine.generators.techniques import Envelope, composition_of
from engine.generators.tools import Uniforms
from tests.engine.cases import classroom, close
from tests.engine.reference.peer import FROZEN

RACES = [("normal", 0), ("exponential", 0), ("cauchy", 0), ("moyal", 0)]
RACES += [("gamma", 3), ("gamma", 0.3), ("gamma", 2.5), ("chi_square", 1), ("chi_square", 4), ("chi_square", 7)]
RACES += [("poisson", 0.2), ("poisson", 30)]


@pytest.mark.parametrize(("name", "value"), RACES)
def test_at_a_million_draws_exact_methods_pass_and_approximate_ones_fail(name, value):
    contest = CONTESTS[name]
    *_, (done, results) = race(contest, value, 10**6, seed=1)
    assert (done, len(results)) == (1, len(contest.runners(value)))
    peer = FROZEN[name](**contest.family(*contest.arguments(value)).values)
    for result in results:
        generator, histogram = result.generator, result.histogram
        assert histogram.counts.sum() == 10**6
        assert histogram.expected == close(1e6 * np.diff(peer.cdf([-np.inf, *histogram.edges, np.inf])), 1e-8)
        assert (result.p_value > FAILS_BELOW) == generator.exact, generator.title
        if generator.draw is inscribed.histogram:
            # Walck's steps, taken as he prints them, need 5% more uniforms than his own program did.
            assert generator.printed_uniforms < result.uniforms < 1.06 * generator.printed_uniforms
        elif generator.printed_uniforms:
            assert result.uniforms == close(generator.printed_uniforms, 0.005), generator.title


@pytest.mark.parametrize(
    "generator", [each for each in CONTESTS["normal"].generators if each.exact], ids=lambda g: g.title
)
def test_exact_normals_between_the_races_bins(generator):
    draws = generator.draw(Uniforms(2), 10**6)
    assert stats.chisquare(np.histogram(stats.norm.cdf(draws), 2000, (0, 1))[0]).pvalue > 1e-3
    assert [generator.draw(Uniforms(2), size).size for size in (0, 1, 7)] == [0, 1, 7]


def test_derived_constants_round_to_the_printed_ones():
    corner, foot, height, split = inscribed._trapezoid()
    assert (corner, foot, height, split) == close((0.290, 2.114, 0.383, 1.840), 2e-3)
    assert height * (corner + foot) == close(0.9195, 1e-4)
    first, second, _, top = inscribed._spline_weights()
    assert first == close(16 * math.exp(-2) / math.sqrt(2 * math.pi))
    assert (second, top) == close((0.1108, 0.0081), 6e-3)
    assert close((0.27597, 0.27846), 1e-4) == (normal._INNER, normal._OUTER)


@pytest.mark.parametrize("steps", [1, 12])
@pytest.mark.parametrize("family", [each for each in engine.FAMILIES.values() if not each.discrete])
def test_an_envelope_covers_the_density_and_predicts_its_efficiency(family, steps):
    d, (first, second) = family(), np.random.default_rng(1).random((2, 20_000))
    envelope = Envelope(d, d.ppf(0.01), d.ppf(0.99), steps)
    x, y, kept = envelope.throw(first, second)
    assert (d.pdf(x) <= y / second * (1 + 1e-12)).all()
    assert abs(kept.mean() - envelope.efficiency) < 0.015
    assert stats.kstest((d.cdf(x[kept]) - 0.01) / 0.98, "uniform").pvalue > 1e-4


def test_the_parts_of_a_composition_add_up():
    mixtures = [d for family in engine.FAMILIES.values() for d in classroom(family, 2) if composition_of(d)]
    assert {d.id for d in mixtures} >= {
        "hyperexponential", "compound_poisson", "noncentral_chi_square", "noncentral_gamma", "noncentral_beta"
    }  # fmt: skip
    for d in mixtures:
        composition, x = composition_of(d), d.ppf([0.1, 0.5, 0.9])
        assert composition.weights @ [part.cdf(x) for part in composition.parts] == close(d.cdf(x))
        _, draws = composition.draw(*np.random.default_rng(1).random((2, 20_000)))
        assert np.abs((draws[:, None] <= x).mean(axis=0) - d.cdf(x)).max() < 0.015


def test_a_shuffle_mends_the_pairs_of_a_poor_generator():
    assert list(itertools.islice(sources.congruential(5, 16, 3), 3)) == [0, 1 / 16, 6 / 16]
    poor = sources.serial_test(sources.pairs(sources.congruential(13, 2**16, 1), 4000))
    mended = sources.serial_test(sources.pairs(sources.shuffled(sources.congruential(13, 2**16, 1)), 4000))
    assert (poor.df, poor.p_value < 1e-20, mended.p_value > 1e-3) == (399, True, True)
