"""Long simulations go on from a value alone: in any process, and as often as they are asked to."""

import pickle

import numpy as np

from engine import Exponential
from engine.experiments.statistics import simulation_step
from engine.generators.race import CONTESTS, race_step
from tests.engine.cases import close


def each_step_twice(step, *arguments):
    """The first try of each is thrown away, and the value travels in between."""
    shares, so_far = [0], None
    while shares[-1] < 1:
        step(so_far, *arguments)
        share, so_far = pickle.loads(pickle.dumps(step(so_far, *arguments)))
        shares.append(share)
    return shares[1:], so_far


def test_a_simulation_in_steps_draws_one_unbroken_series():
    shares, done = each_step_twice(simulation_step, Exponential(), ("maximum",), 1000, 1000, 5)
    assert shares == [0.4, 0.8, 1]
    assert np.array_equal(done.values[0], Exponential().sample((1000, 1000), 5).max(axis=1))


def test_a_race_in_steps_draws_one_unbroken_series():
    shares, done = each_step_twice(race_step, CONTESTS["cauchy"], 3, 250_000, 5)
    assert shares == close([0.2, 0.4, 0.5, 0.7, 0.9, 1])
    tangent, ratio = done.results
    draws = np.tan(np.pi * (np.random.default_rng([5, 0]).random(250_000) - 0.5))
    assert np.array_equal(tangent.histogram.counts, np.histogram(draws, [-np.inf, *tangent.histogram.edges, np.inf])[0])
    assert (tangent.uniforms, ratio.histogram.expected.sum()) == close((1, 250_000))
