"""Draw parameter sets and tail points, and write their reference values.

    python -m tests.engine.reference.make_cases SEED FOLDER [ID ...]

Seed 1 gives the rows of tails.csv and moments.csv in tests/engine/data, in about two minutes. With ids, only those
families' rows are replaced.
"""

import csv
import functools
import math
import random
import sys
from multiprocessing import Pool
from pathlib import Path

import gmpy2

from tests.engine.reference.draws import Some
from tests.engine.reference.families import ORACLES
from tests.engine.reference.moments import moments
from tests.engine.reference.score import DISCRETE
from tests.engine.reference.sums import TooManyTerms
from tests.engine.reference.tails import evaluate

TAIL_EXPONENTS = [0.45, 1.4, 6, 12, 30, 85, 250, 900]
HEADERS = {"tails.csv": ["x", "logpdf", "logcdf", "logsf"], "moments.csv": ["mean", "var", "skewness", "kurtosis"]}


def coordinate(family, params, mean, sd):
    """A map from u in the reals onto the support, with u = 0 near the bulk and about one sd per unit."""
    low, high = ORACLES[family].support(**params)
    if family in DISCRETE:
        return lambda u: int(min(high, max(low, round(mean + sd * math.sinh(u)))))
    if math.isinf(low):
        center = params.get("loc", params.get("nc", params.get("nc1", 0))) if mean is None else mean
        return lambda u: center + (sd or params.get("scale", 1)) * math.sinh(u)
    if math.isinf(high):
        center = params.get("scale", 1 + params.get("nc", 0) / params.get("df1", 1)) if mean is None else mean - low
        step = min(1, sd / center) if sd else 1
        return lambda u: low + center * math.exp(step * u)
    odds, step = (mean - low) / (high - mean), min(1, sd * (high - low) / ((mean - low) * (high - mean)))
    return lambda u: low + (high - low) / (1 + math.exp(-step * u) / odds)


def logs(density, lower, upper):
    """The log of a tail near one is taken from the other tail, which holds the digits."""
    tails = (gmpy2.log1p(-b) if a > b else gmpy2.log(a) for a, b in ((lower, upper), (upper, lower)))
    return float(gmpy2.log(density)), *map(float, tails)


def tail_points(family, params, mean, sd):
    """Rows (x, log density, log cdf, log sf) near each tail size, on both sides."""
    to_x, (low, high) = coordinate(family, params, mean, sd), ORACLES[family].support(**params)

    @functools.cache
    def at(x):
        return logs(*evaluate(family, params, x))

    def probe(u):
        try:
            x = to_x(u)
        except OverflowError:
            return None
        if family in DISCRETE:
            return x
        x = float(f"{x:.14g}")
        wrong_side = family.endswith("central_t") and x * params.get("nc", params.get("nc1")) < 0
        if wrong_side and abs(params.get("nc", 0)) > 40:
            return None
        return x if low < x < high and 1e-290 < abs(x) < 1e290 else None

    def depth(u, column):
        """sqrt(-log tail), which is nearly linear in u; inf where there is no value."""
        x = probe(u)
        try:
            return math.inf if x is None else math.sqrt(max(0, -at(x)[column]))
        except TooManyTerms:
            return math.inf

    found = {probe(0)} - {None}
    for side, column in ((-1, 1), (1, 2)):
        seen = {u: depth(side * u, column) for u in (1e-9, 0.7)}
        for exponent in TAIL_EXPONENTS:
            target = math.sqrt(exponent * math.log(10))
            for _ in range(9):
                inside = sorted(u for u in seen if seen[u] < target)
                if not inside or any(abs(r / target - 1) < 0.07 for r in seen.values()):
                    break
                inner, outer = inside[-1], min((u for u in seen if seen[u] >= target), default=None)
                other = outer or (inside[-2] if len(inside) > 1 else inner / 2)
                slope = (seen.get(other, 0) - seen[inner]) / (other - inner)
                u = inner + (target - seen[inner]) / slope if 0 < slope < math.inf else math.inf
                if outer:
                    u = u if inner + (outer - inner) / 10 < u < outer else (inner + outer) / 2
                u = min(u, 3 * inner + 1)
                seen[u] = depth(side * u, column)
            nearest = min(seen, key=lambda u: abs(seen[u] - target))
            if seen[nearest] < math.inf or family in DISCRETE:
                found.add(probe(side * nearest))
            if max(r for r in [0, *seen.values()] if r < math.inf) < 0.6 * target:
                break
    found.discard(None)
    if family in DISCRETE:
        found.update(end for end in (low, high) if abs(end - mean) < 500)
    return [(x, *at(x)) for x in sorted(found)]


def build(job):
    seed, family, index, wide = job
    params = ORACLES[family].draw(Some(random.Random(f"{seed} {family} {index} {wide}"), wide))
    values = [None if m is None else float(m) for m in moments(family, params)]
    key = [family, "whole" if wide else "slider", " ".join(f"{k}={v!r}" for k, v in params.items())]
    points = tail_points(family, params, values[0], values[1] and math.sqrt(values[1]))
    return [key + list(map(repr, point)) for point in points], key + ["none" if v is None else repr(v) for v in values]


def rows_in(path):
    return list(csv.reader(path.read_text().splitlines()))[1:] if path.exists() else []


def main(seed, folder, *families):
    Path(folder).mkdir(parents=True, exist_ok=True)
    families, jobs = families or ORACLES, []
    for family in families:
        sets = getattr(ORACLES[family], "SETS", (3, 3))
        jobs += [(seed, family, i, wide) for wide in (False, True) for i in range(sets[wide])]
    with Pool() as pool:
        results = pool.map(build, jobs, chunksize=1)
    fresh = [row for points, _ in results for row in points], [row for _, row in results]
    for (name, header), rows in zip(HEADERS.items(), fresh, strict=True):
        path = Path(folder) / name
        kept = [row for row in rows_in(path) if row[0] not in families]
        with path.open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([["family", "range", "params", *header], *kept, *rows])


if __name__ == "__main__":
    main(*sys.argv[1:])
