"""The worst error of each family on the reference data, beside SciPy's: python -m benchmarks.accuracy [FOLDER]

The output is the table of docs/accuracy.md. An error is relative, and is scaled down where the question is ill
conditioned, just as the tests' tolerance is scaled up (see tests/engine/reference/score.py).
"""

import math
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import engine
from tests.engine.reference import peer, score
from tests.engine.reference.families import having

TOLERANCE = 1e-9
NEVER_ENDS = {(family, method) for family, methods in having("PEER_NEVER_ENDS").items() for method in methods}
"""SciPy sums these term by term, which on the reference data does not finish. They are left out of its score."""


def error(got: Any, want: float | None, allowed: float) -> float:
    if isinstance(got, Exception) or want is None or not allowed or not math.isfinite(got):
        return 0 if score.right(got, want, allowed) else math.inf
    return TOLERANCE * abs(got - want) / allowed


def errors(cases: dict[Any, Any], family: str, make: Callable[..., Any], skip: set[tuple[str, str]]) -> list[float]:
    found = []
    for (name, kind, params), asked in cases.items():
        if name == family and kind != "beyond":
            asked = [question for question in asked if (family, question[0]) not in skip]
            answers = score.answers(make(family, score.parse(params)), asked)
            found += [error(got, *question[2:]) for question, got in answers]
    return found


def cells(found: list[float]) -> str:
    worst = "no digit" if max(found) >= 1 else f"{max(found):.0e}".replace("e-0", "e-")
    return f"{worst} | {sum(each > TOLERANCE for each in found)}"


def table(folder: Path) -> Iterator[str]:
    cases = score.load(folder, TOLERANCE)
    yield "| Family | Values | Worst error | Wrong | SciPy's worst | SciPy wrong |\n|---|--:|--:|--:|--:|--:|"
    all_ours, all_theirs = [], []
    for family in engine.FAMILIES:
        with warnings.catch_warnings(action="ignore"):
            ours = errors(cases, family, lambda name, values: engine.FAMILIES[name](**values), set())
            theirs = errors(cases, family, peer.SciPyDistribution, NEVER_ENDS) if family in peer.FROZEN else []
        all_ours += ours
        all_theirs += theirs
        yield f"| `{family}` | {len(ours)} | {cells(ours)} | {cells(theirs) if theirs else '– | –'} |"
    yield f"| All | {len(all_ours)} | {cells(all_ours)} | {cells(all_theirs)} of {len(all_theirs)} |"


def main() -> None:
    for line in table(Path(sys.argv[1]) if sys.argv[1:] else score.DATA):
        print(line, flush=True)


if __name__ == "__main__":
    main()
