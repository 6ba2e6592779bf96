"""The engine against values that it had no part in: the 320-bit oracle's, and the handbooks' printed tables."""

import csv
import math

import mpmath
import pytest

import engine
from tests.engine.cases import close, every_family
from tests.engine.reference import make_cases, moments, score, tails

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


# Each line lies on both sides of a place where the engine changes method, or in a corner that the data does not reach.
SEAMS = [
    ("gamma", "shape=100 scale=1", [3, 60, 100, 500]),
    ("gamma", "shape=100.001 scale=1", [3, 49.9, 50.1, 89.9, 90.1, 110.1, 150.1, 500]),
    ("gamma", "shape=9999 scale=1", [7900, 8000, 9590, 9610, 10390, 10410, 12200, 12400]),
    ("gamma", "shape=10001 scale=1", [1, 7900, 9590, 9610, 10390, 10410, 20001, 20003]),
    ("gamma", "shape=1e-12 scale=1", [1e-305, 1e-281, 1e-279, 0.5, 30]),
    ("beta", "a=4e-6 b=1e-3", [1e-305, 1e-281, 1e-279, 0.5, 1 - 1e-7, 1 - 1e-9, 1 - 1e-15]),
    ("beta", "a=2 b=60000000", [1e-12, 0.9e-8, 1.1e-8, 1e-7, 3e-6, 5e-6]),
    ("f", "df1=0.001 df2=0.002", [1e-305, 1e-150, 1e-130, 1, 1e130, 1e150, 1e305]),
    ("student_t", "df=0.01", [-1e300, -1e145, -1e60, 1e-70, 1e-50, 1e80]),
    ("noncentral_chi_square", "df=3 nc=399", [1e-5, 100, 390, 400, 410, 420, 900]),
    ("noncentral_chi_square", "df=3 nc=401", [1e-5, 100, 390, 400, 410, 420, 900]),
    ("noncentral_chi_square", "df=1e-6 nc=1e-6", [1e-200, 1e-6, 1, 1e3, 1e9]),
    ("noncentral_beta", "a=0.5 b=0.001 nc=405", [0.5, 0.98, 0.995, 1 - 1e-6, 1 - 1e-12]),
    ("noncentral_t", "df=10 nc=3.49", [-30, -1, -1e-3, 0, 1e-3, 3.4, 3.6]),
    ("noncentral_t", "df=10 nc=3.51", [-30, -1, -1e-3, 0, 1e-3, 3.4, 3.6]),
    ("noncentral_t", "df=10 nc=1.5", [-0.5, -1, -1.5, -2, -3, -4, -6, -10, -100]),
    ("noncentral_t", "df=0.001 nc=-6", [-1e200, -5, 1e-9, 0.01, 3, 1e200]),
    ("noncentral_t", "df=130000000 nc=5", [-25, -3, -0.01, 35]),
    ("doubly_noncentral_t", "df=0.3 nc1=4 nc2=1000", [-3, -0.02, 0.07]),
    ("doubly_noncentral_t", "df=10000 nc1=-30 nc2=2", [-60, -30, -1]),
    ("doubly_noncentral_f", "df1=1 df2=2 nc1=1000 nc2=1000", [1e-9, 0.3, 2, 9, 1e9]),
    ("doubly_noncentral_f", "df1=10000 df2=3 nc1=1000 nc2=40", [0.001, 0.08, 1e6]),
    ("compound_poisson", "clusters=1000 per_cluster=1000", [0, 10, 5e5, 999000, 1.3e6]),
    ("compound_poisson", "clusters=100 per_cluster=0.01", [0, 1, 2, 60]),
]


@pytest.mark.parametrize(("name", "params", "points"), SEAMS, ids=[f"{name} {params}" for name, params, _ in SEAMS])
def test_both_sides_of_each_change_of_method(name, params, points):
    values, asked = score.parse(params), []
    for x in points:
        logs = make_cases.logs(*tails.evaluate(name, values, x))
        asked += score.questions(dict(zip(("logpdf", "logcdf", "logsf"), logs, strict=True), family=name, x=x), 1e-10)
    assert wrong_answers(engine.FAMILIES[name](**values), asked) == []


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
