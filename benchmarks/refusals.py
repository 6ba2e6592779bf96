"""How long the slowest of the tests' hostile formulas takes to be read or refused, beside an ordinary long sum."""

import contextlib
import gc
import random
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from benchmarks.timing import verdict
from engine import parse
from engine.expressions.errors import FormulaError
from engine.operations.refusals import NotOffered
from tests.engine import test_expressions, test_formula_sums, test_reading_formulas


def slowest(works: Iterable[Callable[[], Any]]) -> float:
    """In seconds of CPU."""
    times = []
    for work in works:
        start = time.process_time()
        with contextlib.suppress(FormulaError, NotOffered):
            work()
        times.append(time.process_time() - start)
    return max(times)


def cases(test: Any) -> list[Any]:
    return test.pytestmark[0].args[1]


def main() -> int:
    gc.freeze()
    ordinary, some = slowest([lambda: parse("sum(lognormal(0, 1), 5)").median()]), random.Random(1)
    texts = cases(test_expressions.test_what_is_beyond_the_limits_is_refused)
    calculations = slowest(partial(test_expressions.number, text) for text in texts)
    sums = slowest(cases(test_formula_sums.test_what_is_too_large_is_refused))
    mangled = slowest(partial(parse, test_reading_formulas.mangled(some)) for _ in range(1500))
    print(f"the median of a sum of five log-normals takes {1000 * ordinary:.0f} ms")
    verdicts = [
        verdict("a calculation beyond the limits, over that", calculations / ordinary, 5),
        verdict("a sum that is too large, over that", sums / ordinary, 10),
        verdict("a mangled formula, over that", mangled / ordinary, 10),
    ]
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
