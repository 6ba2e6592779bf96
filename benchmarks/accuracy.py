"""The worst error of each family on the reference data, beside SciPy's: python -m benchmarks.accuracy [FOLDER]

The output is the two tables of docs/accuracy.md. An error is relative, and is scaled down where the question is ill
conditioned, just as the tests' tolerance is scaled up (see tests/engine/reference/score.py).
"""

import math
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import engine
from tests.engine.reference import peer, score
from tests.engine.reference.families import having

TOLERANCE = 1e-9
NEVER_ENDS = {(family, method) for family, methods in having("PEER_NEVER_ENDS").items() for method in methods}
"""SciPy sums these term by term, which on the reference data does not finish. They are left out of its score."""

ORDINARY = "Ordinary values: densities, tails, quantiles and moments"
LOGS = "Logarithms of such densities and tails"
FAR_LOGS = "Logarithms of densities and tails below 1e-300"


class Scored(NamedTuple):
    kind: str
    error: float


def error(got: Any, want: float | None, allowed: float) -> float:
    if isinstance(got, Exception) or want is None or not allowed or not math.isfinite(got):
        return 0 if score.right(got, want, allowed) else math.inf
    return TOLERANCE * abs(got - want) / allowed


def kind_of(method: str, want: float | None) -> str:
    if not method.startswith("log"):
        return ORDINARY
    return FAR_LOGS if want is not None and -math.inf < want < score.LOG_SMALLEST else LOGS


def errors(cases: dict[Any, Any], family: str, make: Callable[..., Any], skip: set[tuple[str, str]]) -> list[Scored]:
    found = []
    for (name, reach, params), asked in cases.items():
        if name == family and reach != "beyond":
            asked = [question for question in asked if (family, question[0]) not in skip]
            for (method, _, want, allowed), got in score.answers(make(family, score.parse(params)), asked):
                found.append(Scored(kind_of(method, want), error(got, want, allowed)))
    return found


def wrong(found: list[Scored]) -> int:
    return sum(each.error > TOLERANCE for each in found)


def cells(found: list[Scored]) -> str:
    worst = max(each.error for each in found)
    text = "no digit" if worst >= 1 else f"{worst:.0e}".replace("e-0", "e-")
    return f"{text} | {wrong(found)}"


def by_kind(all_ours: list[Scored], all_theirs: list[Scored]) -> Iterator[str]:
    yield "| Kind | Values | Wrong | Asked of SciPy | SciPy wrong |\n|---|--:|--:|--:|--:|"
    for kind in (ORDINARY, LOGS, FAR_LOGS):
        ours, theirs = ([each for each in found if each.kind == kind] for found in (all_ours, all_theirs))
        yield f"| {kind} | {len(ours)} | {wrong(ours)} | {len(theirs)} | {wrong(theirs)} |"
    yield f"| All | {len(all_ours)} | {wrong(all_ours)} | {len(all_theirs)} | {wrong(all_theirs)} |"


def table(folder: Path) -> Iterator[str]:
    cases = score.load(folder, TOLERANCE)
    rows, all_ours, all_theirs = [], [], []
    for family in engine.FAMILIES:
        with warnings.catch_warnings(action="ignore"):
            ours = errors(cases, family, lambda name, values: engine.FAMILIES[name](**values), set())
            theirs = errors(cases, family, peer.SciPyDistribution, NEVER_ENDS) if family in peer.FROZEN else []
        all_ours += ours
        all_theirs += theirs
        rows.append(f"| `{family}` | {len(ours)} | {cells(ours)} | {cells(theirs) if theirs else '– | –'} |")
    yield from by_kind(all_ours, all_theirs)
    yield "\n| Family | Values | Worst error | Wrong | SciPy's worst | SciPy wrong |\n|---|--:|--:|--:|--:|--:|"
    yield from rows


def main() -> None:
    for line in table(Path(sys.argv[1]) if sys.argv[1:] else score.DATA):
        print(line, flush=True)


if __name__ == "__main__":
    main()
