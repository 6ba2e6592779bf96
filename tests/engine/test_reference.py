"""The engine against values that it had no part in: the 320-bit oracle's, and the handbooks' printed tables."""

import csv
import math

import mpmath
import pytest

import engine
from tests.engine.cases import close, every_family
from tests.engine.reference import make_cases, moments, score, seams
from tests.engine.reference.seams import SEAMS

CASES = score.load(score.DATA, 1e-9)
PUBLISHED = list(csv.DictReader((score.DATA / "published.csv").read_text().splitlines()))


def wrong_answers(d, asked):
    return [(d, question, got) for question, got in score.answers(d, asked) if not score.right(got, *question[2:])]


@every_family
def test_reference_values(family):
    cases = [(params, asked) for (name, kind, params), asked in CASES.items() if name == family.id and kind != "beyond"]
    assert len(cases) >= 6
    assert [bad for params, asked in cases for bad in wrong_answers(family(**score.parse(params)), asked)] == []


@pytest.mark.parametrize("key", [key for key in CASES if key[1] == "beyond"], ids=str)
def test_past_the_limits_the_engine_refuses(key):
    with pytest.raises(engine.ParameterError):
        engine.FAMILIES[key[0]](**score.parse(key[2]))


@pytest.mark.parametrize("table", sorted({row["table"] for row in PUBLISHED}))
def test_every_published_cell(table):
    names = {"__builtins__": {}, "min": min, "log": math.log, **engine.FAMILIES}
    for row in (row for row in PUBLISHED if row["table"] == table):
        assert eval(row["quantity"], names) == close(float(row["recomputed"])), row


@pytest.mark.parametrize("name", ["gamma", "noncentral_t", "noncentral_beta", "hypergeometric"])
def test_the_oracle_regenerates_the_committed_rows(name):
    points, summary = make_cases.build(("1", name, 0, False))
    for file, rows in (("tails.csv", points), ("moments.csv", [summary])):
        committed = set((score.DATA / file).read_text().splitlines())
        assert {",".join(row) for row in rows} <= committed


@pytest.mark.parametrize(("name", "params", "points"), SEAMS, ids=[f"{name} {params}" for name, params, _ in SEAMS])
def test_both_sides_of_each_change_of_method(name, params, points):
    stored = csv.DictReader(seams.FILE.read_text().splitlines())
    rows = [row for row in stored if (row["family"], row["params"]) == (name, params)]
    assert [float(row["x"]) for row in rows] == points, "run python -m tests.engine.reference.seams"
    asked = [question for row in rows for question in score.questions(row, 1e-10)]
    assert wrong_answers(engine.FAMILIES[name](**score.parse(params)), asked) == []


def test_noncentral_beta_kurtosis_where_raw_moments_cancel_34_digits():
    """1 - X is all but a gamma variable here. Its small moments, summed in mpmath, do not cancel."""
    a, b, nc = 163900.0, 0.001344, 19800000.0
    with mpmath.workdps(40):
        js = range(int(nc / 2) - 40000, int(nc / 2) + 40000, 500)
        weights = [mpmath.exp(j * mpmath.log(nc / 2) - nc / 2 - mpmath.loggamma(j + 1)) for j in js]
        m1, m2, m3, m4 = (
            mpmath.fdot(weights, [mpmath.rf(b, k) / mpmath.rf(mpmath.mpf(a) + j + b, k) for j in js]) * 500
            for k in (1, 2, 3, 4)
        )
        expected = float((m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / (m2 - m1**2) ** 2 - 3)
    assert engine.NoncentralBeta(a, b, nc).kurtosis() == close(expected)
    assert float(moments.moments("noncentral_beta", {"a": a, "b": b, "nc": nc})[3]) == close(expected)
