"""A press draws the student's own sample. The answer is its mean and its standard deviation."""

import math
from collections.abc import Mapping
from typing import Any

from engine import Domain, ParameterError
from engine.experiments.sample_means import Means
from engine.experiments.statistics import SIZE
from explorer.classroom.activities.answers import csv_file
from explorer.classroom.activities.samples.receipt import Receipt
from explorer.classroom.activities.samples.task import Task, task_for
from explorer.classroom.activities.samples.view import SamplesBoard, samples_of
from explorer.classroom.activity import Activity, Answer, Setup
from explorer.page.view import File, View
from explorer.pages.limits.state import LEVEL, METHODS
from explorer.text import formatting
from explorer.text.parsing import InputError, read_in

SIZES = Domain(2, SIZE.high, integer=True)
USUAL = Task()


def _offered(view: View[Any]) -> tuple[str, str, int, float]:
    """The page's distribution as a formula and by name, and its own size and level where it has them."""
    state = view.state
    if view.name in ("explore", "sums"):
        size = state.size if view.name == "sums" and state.size in SIZES else USUAL.size
        return state.given.text, state.given.name, size, USUAL.level
    if view.name == "limits" and state.tab == "coverage":
        if state.method != "t":
            raise InputError(f"Each student gets a t interval, so first choose “{METHODS['t']}” on this tab.")
        return USUAL.formula, "the standard normal", state.size, state.level
    raise InputError("This page has no distribution to draw samples from. Go to Explore or Sums, and choose one there.")


def _option(options: Mapping[str, str], key: str, label: str, domain: Domain, allowed: str, otherwise: float) -> Any:
    text = options.get(key, "").strip()
    try:
        return read_in(label, text, domain) if text else otherwise
    except ParameterError:
        raise InputError(f"{label} must be {allowed}.") from None
    except InputError as error:
        raise InputError(f"{error}.") from None


class Samples(Activity):
    name, title, board = "samples", "One sample each", SamplesBoard

    # For the templates.
    task, receipt = Task, Receipt

    def prepare(self, view: View[Any], options: Mapping[str, str]) -> Setup:
        formula, name, size, level = _offered(view)
        size = _option(options, "size", "The sample’s size", SIZES, str(SIZES), size)
        level = _option(
            options, "level", "The confidence level", LEVEL, f"from {LEVEL.low:.0%} to {LEVEL.high:.4%}", level
        )
        return task_for(formula, name, int(size), float(level))._asdict()

    def read(self, setup: Setup, given: Mapping[str, str], seed: int) -> Answer:
        task = Task(**setup)
        [mean], [sd] = Means.drawn(task.d, task.size, 1, seed)
        if not math.isfinite(mean):
            raise InputError("One of your draws was too large to calculate with, so that sample is not counted.")
        return float(mean), float(sd)

    def label(self, setup: Setup, answer: Answer) -> str:
        return formatting.number(answer[0], Task(**setup).digits())

    def table(self, setup: Setup, answers: tuple[Answer, ...]) -> File:
        task, samples = Task(**setup), samples_of(answers)
        columns = {"mean": samples.means.tolist(), "sd": samples.sds.tolist()}
        columns["margin of error"] = samples.margins(task.reach).tolist()
        if judged := task.judged(samples):
            columns["interval"] = ["misses" if each else "holds" for each in judged.missed]
        return csv_file(self.name, list(columns), zip(*columns.values(), strict=True))

    def fit_link(self, setup: Setup) -> dict[str, str]:
        return {"data": "own", "column": "1", "counts": "0", "upper": "0", "event": "0", "dist": "normal"}


ACTIVITY = Samples()
