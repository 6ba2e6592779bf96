"""A page's main result, as a question for a class.

A page that has one says so in a headline.py in its folder, with two functions of its view. `headline` gives a
`Headline`, or raises InputError with a sentence that says what to do instead. `shown` gives what `veil.py` may show.
"""

import copy
import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import import_module
from types import MappingProxyType, ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from engine import Distribution, Domain
from engine.operations.base import is_whole
from engine.queries.regions import Chance
from explorer import pages
from explorer.page.jobs import Outcome, Want
from explorer.page.state import State
from explorer.page.templates import TEMPLATES
from explorer.plotting.axes import Axis
from explorer.plotting.curves import THEORY, outline_density
from explorer.plotting.drawing import Drawing
from explorer.plotting.framing import fit_x, fit_y
from explorer.plotting.tracing import trace
from explorer.text import formatting
from explorer.text.parsing import InputError

if TYPE_CHECKING:
    from explorer.page.view import View

ELSEWHERE = "Go to a page with one result, such as Explore, Birthdays or Power."
LARGEST = 1e99
"""Of a result, and of a guess at it. Fit takes no larger values."""


class Headline(NamedTuple):
    question: str
    """It names all the settings, so that it stands by itself."""
    value: float
    text: str
    """The value as the page prints it."""
    low: float = -math.inf
    high: float = math.inf
    """What a guess can be. They follow from the kind of quantity, never from its value."""

    @classmethod
    def of_chance(cls, question: str, chance: Chance, digits: int = formatting.DIGITS) -> Self:
        # One that is too small for a float must not pass for 0.
        value = math.nan if -math.inf < chance.log < formatting.LOG_SMALLEST else math.exp(chance.log)
        return cls(question, value, formatting.probability(chance, digits), 0, 1)


class Shown(NamedTuple):
    """All that stays of a page while its result is hidden."""

    slots: tuple[str, ...] = ()
    """Those that stay as they are."""
    instead: Mapping[str, str] = MappingProxyType({})
    """Other HTML for a slot that has a result among its settings."""
    drawings: Mapping[str, Drawing] = MappingProxyType({})
    """By the plot's name. They lose their labels, their tooltips and their data."""


@cache
def module_of(folder: str) -> ModuleType | None:
    exists = (pages.ROOT / folder / "headline.py").exists()
    return import_module(f"{pages.__name__}.{folder}.headline") if exists else None


def headline_of(view: "View[Any]") -> Headline:
    """This may be slow, since it does the jobs that the result needs. The view stays as it is."""
    if not (module := module_of(view.name)):
        raise InputError(f"{view.heading} has no single result to guess. {ELSEWHERE}")
    view = copy.copy(view)
    view.live, view.stopped = False, ()
    while wants := _wanted(module, view):
        for want in wants:
            progress, value = want()
            view.take_outcome(want.name, Outcome(want.arguments, value, progress))
    with np.errstate(all="ignore"):
        found: Headline = module.headline(view)
    if found.text == formatting.NOT_KNOWN or found.text.startswith(("<", ">")) or not abs(found.value) <= LARGEST:
        raise InputError("This result is not known, or is too large or too small to guess. Change the settings.")
    return found._replace(value=float(found.value), low=float(found.low), high=float(found.high))


def _wanted(module: ModuleType, view: "View[Any]") -> list[Want]:
    with np.errstate(all="ignore"), view.store.watching() as reads, suppress(InputError):
        module.headline(view)
    return [each for each in reads if isinstance(each, Want)]


# For a page's headline.py


def bounds_in(domain: Domain) -> tuple[float, float]:
    """For a guess at a parameter: its natural limits, without those of the engine."""
    if domain.low < 0 or domain.either_sign:
        return -math.inf, math.inf
    return 0, 1 if domain.high <= 1 else math.inf


def control(macro: str, state: State, *arguments: Any) -> str:
    """One of controls.html."""
    html: str = vars(TEMPLATES.get_template("controls.html").module)[macro](state, *arguments)
    return html


def plain_density(d: Distribution, label: str, logx: bool = False, logy: bool = False) -> Drawing:
    """On an axis that follows from the distribution alone."""
    x = Axis.over(*fit_x([d], [], logx, logy), logx, d.discrete and is_whole(d))
    curve = trace(d, x)
    drawing = Drawing(x, fit_y(curve.tame(curve.density, x), logy), label, "Probability" if d.discrete else "Density")
    outline_density(drawing, curve, THEORY)
    return drawing
