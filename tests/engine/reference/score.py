"""Turn reference rows into questions for a distribution, and judge its answers.

A value is right when its relative error is at most the tolerance, plus what moving x by four ulps would change.
"""

import csv
import math
import sys
from itertools import groupby
from pathlib import Path

import numpy as np

from tests.engine.reference.families import having

DISCRETE = set(having("DISCRETE"))
ULPS = 4 * sys.float_info.epsilon
LOG_SMALLEST = math.log(1e-300)
DATA = Path(__file__).parent.parent / "data"
MOMENTS = ("mean", "var", "skewness", "kurtosis")


def parse(params):
    pairs = (item.split("=") for item in params.split())
    return {name: int(value) if value.lstrip("-").isdigit() else float(value) for name, value in pairs}


def questions(row, tol):
    """(method, argument, right answer, absolute error allowed) for one row of tails.csv."""
    x, log_density = float(row["x"]), float(row["logpdf"])
    discrete = row["family"] in DISCRETE
    logs = {"pdf": log_density, "cdf": float(row["logcdf"]), "sf": float(row["logsf"])}
    side = min(("cdf", "sf"), key=logs.get)
    steepness = 0 if discrete else math.exp(min(700, log_density - logs[side]))
    relative = tol + min(1e-3, ULPS * abs(x) * steepness)
    for name, log_value in logs.items():
        if LOG_SMALLEST < log_value < -LOG_SMALLEST:
            yield name, x, math.exp(log_value), relative * math.exp(log_value)
        size = max(1, abs(log_value)) if name == "pdf" else abs(log_value)
        yield "log" + name, x, log_value, relative * size + 1e-300 if math.isfinite(log_value) else 0
    if logs[side] < LOG_SMALLEST:
        return
    tail, inverse = math.exp(logs[side]), {"cdf": "ppf", "sf": "isf"}[side]
    if not discrete:
        yield inverse, tail, x, tol / steepness + 2 * ULPS * abs(x)
    elif log_density - logs[side] > math.log(100 * tol):
        yield inverse, tail + math.exp(log_density) / (2 if side == "sf" else -2), x, 0


def moment_questions(row, tol):
    spread = 0 if row["var"] == "none" else math.sqrt(float(row["var"]))
    for name, floor in zip(MOMENTS, (spread, 0, 1, 1), strict=True):
        value = None if row[name] == "none" else float(row[name])
        yield name, None, value, None if value is None else tol * max(abs(value), floor)


def edge_questions(row, tol):
    value = None if row["value"] == "none" else float(row["value"])
    allowed = tol * abs(value) if value and math.isfinite(value) else 0
    yield row["method"], float(row["argument"]) if row["argument"] else None, value, allowed


def right(got, want, allowed):
    if isinstance(got, Exception):
        return False
    return not math.isfinite(got) if want is None else got == want or abs(got - want) <= allowed


def answers(distribution, asked):
    """One vectorised call for each method; an exception stands in for each of its values."""
    for method, group in groupby(sorted(asked, key=lambda q: q[0]), key=lambda q: q[0]):
        group = list(group)
        arguments = [] if method in MOMENTS else [np.array([q[1] for q in group])]
        try:
            got = np.atleast_1d(getattr(distribution, method)(*arguments)).astype(float).tolist()
        except Exception as error:
            got = [error] * len(group)
        yield from zip(group, got, strict=True)


def load(folder, tol):
    """{(family, range, params): questions}."""
    cases = {}
    for name, ask in (("tails.csv", questions), ("moments.csv", moment_questions), ("edges.csv", edge_questions)):
        if (folder / name).exists():
            for row in csv.DictReader((folder / name).read_text().splitlines()):
                cases.setdefault((row["family"], row["range"], row["params"]), []).extend(ask(row, tol))
    return cases
