"""What a page shows, as it follows from its state: plots, and pieces of HTML.

A view's folder has two templates. `layout.html` is rendered once. Each macro of `slots.html` is a *slot*, which gets
the view as `page`. A slot, a plot or a `derived` value is made again only when something that it read has changed.
"""

import copy
import pickle
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from jinja2.runtime import Macro

from explorer.page.jobs import Job, Outcome, Want
from explorer.page.state import State
from explorer.page.store import Remembered, Store, Stored, derived, same
from explorer.page.templates import TEMPLATES
from explorer.plotting.drawing import Drawing, FigureKind

S = TypeVar("S", bound=State)
T = TypeVar("T")


class Plot(derived[Drawing | None]):
    """A drawing that the layout places under its name. None leaves the plot as it is, as while it is hidden."""

    def __init__(self, draw: Callable[[Any], Drawing | None], figure: FigureKind) -> None:
        super().__init__(draw)
        self.figure = figure


def plot(hover: bool = False, zoom: bool = False, strip: bool = False) -> Callable[[Callable[[Any], Any]], Plot]:
    """Makes a method of a view a `Plot`. The options are those of `FigureKind`."""
    return partial(Plot, figure=FigureKind(hover, zoom, strip))


class File(NamedTuple):
    name: str
    media_type: str
    text: str


class View(Stored, Generic[S]):
    heading: ClassVar[str]
    route: ClassVar[str]
    """Where `ogive serve` has it."""
    menu: ClassVar[tuple[str, int]]
    """Its group in the header, and its rank among all pages."""
    state_type: ClassVar[type[State]]
    downloads: ClassVar[tuple[str, ...]] = ()
    """The files that `download` makes. Each is a route too, which takes the page's link."""
    largest_upload: ClassVar[int] = 0

    name: ClassVar[str]
    """Of its folder."""
    plots: ClassVar[dict[str, FigureKind]]
    state: S

    live = Remembered(False)
    """Whether a drag is under way."""
    is_veiled = Remembered(False)
    """Whether a class is guessing the result, which frames then leave out."""
    stopped = Remembered[tuple[tuple[str, tuple[Any, ...]], ...]](())
    """The jobs that the visitor has stopped, with their arguments."""
    failures = Remembered[Mapping[str, str]]({})
    """Why jobs have failed since the visitor last did something, by their names."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.name = cls.__module__.split(".")[-2]
        cls.plots = {name: each.figure for name, each in vars(cls).items() if isinstance(each, Plot)}

    def __init__(self, store: Store | None = None) -> None:
        super().__init__(store)
        vars(self)["state"] = self.state_type(self.store)

    def __copy__(self) -> Self:
        return type(self)(self.store.copy())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.store.copy(),)

    def pickled_with(self, *others: Any) -> bytes:
        """Results that cannot travel are left behind, to be worked out again."""
        try:
            return pickle.dumps((self, *others))
        except (pickle.PicklingError, AttributeError, TypeError):
            light = copy.copy(self)
            light.store.results.clear()
            return pickle.dumps((light, *others))

    # For a page to override

    @property
    def title(self) -> str:
        return f"{self.heading} · Ogive"

    def open(self, link: Mapping[str, str]) -> None:
        self.state.open(link)

    def follow(self, link: Mapping[str, str]) -> None:
        """Open the link that a lecturer has moved on to."""
        self.open(link)

    @classmethod
    def own_data(cls, link: Mapping[str, str]) -> str | None:
        """None unless the link shows a visitor's own data. Otherwise what of them is in the link itself."""
        return None

    def enter(self, key: str, text: str) -> None:
        self.state.enter(key, text)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        """From Python."""
        self.state.adopt(changes)

    def actions(self) -> dict[str, Callable[[str], None]]:
        """What buttons and gestures do, by name. Each gets the text that came with it."""
        return {
            "dismiss": lambda _: setattr(self.state, "notes", ()),
            "family": lambda name: self.state.enter("dist", name),
            "redraw": lambda _: self.state.next_seed(),
            "retry": lambda _: None,
            "stop": lambda _: self._toggle_steps(),
            "veil": lambda on: setattr(self, "is_veiled", on == "1"),
        }

    def settle(self) -> None:
        """Runs between the input and the drawing. Unlike what is derived, it may set values."""

    def link(self) -> dict[str, str]:
        return self.state.link()

    def published(self) -> dict[str, Any]:
        """The values of the component's parameters."""
        return self.state.values_by_key()

    def download(self, name: str) -> File:
        """One of `downloads`. Raises InputError if the state gives none."""
        raise NotImplementedError

    def upload(self, name: str, content: bytes, is_restored: bool) -> None:
        """For a page with a `largest_upload`. A restored file is one that it had before a reload."""
        raise NotImplementedError

    # For a page to use

    def held(
        self, name: str, fit: Callable[[], T], subject: object = None, merge: Callable[[T, T], T] | None = None
    ) -> T:
        """What `fit` gives, such as a plot's axes. During a drag it stays as it was, unless the subject changes.

        With `merge`, what stands after a drag is `merge(old, fresh)`.
        """
        before, live = self.store.held.get(name), self.live
        value: T
        if before is None or not same(before[0], subject):
            value = fit()
        elif live:
            value = before[1]
        else:
            value = merge(before[1], fit()) if merge else fit()
        self.store.held[name] = subject, value
        return value

    def later(self, function: Callable[..., T], *arguments: Any, start: bool = True) -> Job[T]:
        """The job that calls this function. A page has one for each function. Without `start` it only looks."""
        return self._job(function, arguments, False, start)

    def stepwise(self, step: Callable[..., tuple[float, T]], *arguments: Any, start: bool = True) -> Job[T]:
        """Long work in short steps, which take turns with other visitors' and which the action `stop` halts.

        `step(so_far, *arguments)` gives the share that is done and the value. It first gets None, then its last value.
        """
        return self._job(step, arguments, True, start)

    def _job(self, function: Callable[..., Any], arguments: tuple[Any, ...], stepwise: bool, start: bool) -> Job[Any]:
        name = f"{function.__module__}.{function.__qualname__}"
        latest: Outcome | None = self.store.read(name, None)
        own = latest if latest and same(latest.arguments, arguments) else Outcome(arguments, progress=0)
        is_stopped = stepwise and any(same(each, (name, arguments)) for each in self.stopped)
        if start and own.progress < 1 and not is_stopped:
            self.store.read(Want(name, function, arguments, stepwise, own.value), None)
        last = latest or Outcome(())
        return Job(own.value, own.progress, is_stopped, bool(own.failure), last.value, last.arguments)

    def _toggle_steps(self) -> None:
        with self.store.watching() as reads:
            self.slots()
        self.stopped = tuple((each.name, each.arguments) for each in reads if isinstance(each, Want) and each.stepwise)

    # For the frames

    def take_outcome(self, name: str, outcome: Outcome) -> None:
        self.store.write(name, outcome, None)
        if outcome.failure:
            self.failures = {**self.failures, name: outcome.failure}

    def forget_failures(self) -> None:
        """The jobs are then wanted again."""
        for name in self.failures:
            self.store.write(name, None, None)
        self.failures = {}

    def drawing(self, name: str) -> Drawing | None:
        drawing: Drawing | None = getattr(self, name) if name in self.plots else None
        return drawing

    def slot(self, name: str) -> str:
        return self.store.derive(f"slot {name}", partial(macros_of(self.name)[name], self))

    def slots(self) -> dict[str, str]:
        macros = macros_of(self.name).items()
        return {name: self.store.derive(f"slot {name}", partial(macro, self)) for name, macro in macros}


@cache
def macros_of(folder: str) -> dict[str, Macro]:
    """In the order of their names. Jinja's own differs from one process to the next."""
    own = vars(TEMPLATES.get_template(f"{folder}/slots.html").module)
    shared = {"notes": vars(TEMPLATES.get_template("controls.html").module)["notes"]}
    return {name: macro for name, macro in sorted((own | shared).items()) if isinstance(macro, Macro)}
