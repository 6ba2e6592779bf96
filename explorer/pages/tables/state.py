"""Everything that a tables link holds. The keys are listed in docs/tables.md."""

import contextlib
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import param

from engine import Domain, Normal, Parameter, ParameterError
from engine.names import find
from engine.parameters import COUNT, number_text
from explorer.page.distribution import DistributionState, distribution
from explorer.page.fields import ClassSelector, Field, choice, probability, whole_number, words
from explorer.page.sliders import multiples, round_step
from explorer.page.state import State
from explorer.page.store import Remembered, derived
from explorer.pages.tables.catalogue import KINDS, Edge, Settings
from explorer.pages.tables.headings import Heading, read_headings
from explorer.pages.tables.sheet import Recipe
from explorer.text.formatting import DIGITS, PROMISED_DIGITS
from explorer.text.parsing import InputError, Level

MOST_ROWS, MOST_COLUMNS = 100, 20
EDGES = ("rows", "columns")


def _as_typed(name: str, text: str) -> str:
    """These keys depend on others, so `validate` reads them."""
    return " ".join(text.split())


def _written(headings: str | Sequence[float]) -> str:
    return headings if isinstance(headings, str) else " ".join(map(number_text, headings))


def _edge(name: str) -> Field[str | tuple[float, ...]]:
    doc = f'The {name}: numbers, or text with ranges such as "1..30 40..100:10". If empty, the table\'s own.'
    return ClassSelector("", _as_typed, _written, class_=(str, tuple, list, range), instantiate=False, doc=doc)


class TablesParameters(param.Parameterized):
    dist = distribution(Normal(), "The distribution whose quantiles the table `family` gives.")
    table = choice("chi_square", tuple(KINDS), "Which table is shown.")
    alpha: Field[Level] = probability("0.05", "The upper tail of the table `f`.")
    trials = whole_number(10, 1, int(COUNT.high) - 1, "The trials of the table `binomial_limits`.")
    vary = words(_as_typed, "The parameter of `dist` that changes from row to row. If empty, the first.")
    rows = _edge("rows")
    columns = _edge("columns")
    digits = whole_number(DIGITS, 1, PROMISED_DIGITS, "The significant digits that are shown.")


class TablesState(TablesParameters, DistributionState):
    labels = MappingProxyType({"rows": "Rows", "columns": "Columns", "alpha": "α", "trials": "Trials"})

    keeps_form = False
    _shared = Remembered[Mapping[str, str]]({})

    def load(self, link: Mapping[str, str]) -> None:
        """A key of both the page and the family, such as `alpha`, is the family's in a family's table."""
        named = find(link.get("dist", "")) if link.get("table") == "family" else None
        shared = (
            {key: link[key] for key in named.family().values if key in link.keys() & self.fields()} if named else {}
        )
        self._shared = shared
        super().load({key: text for key, text in link.items() if key not in shared})

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        shown = {key: text for key, text in link.items() if key not in self.fields() or key == "dist"}
        super().complete(loaded, shown | dict(self._shared))

    def _is_parameter(self, key: str) -> bool:
        return super()._is_parameter(key) or (self.table == "family" and key in self.dist.values)

    def varied(self) -> Parameter:
        """The parameter that changes from row to row of a family's table."""
        found = (each for each in self.dist.parameters if each.name == self.vary)
        return next(found, self.dist.parameters[0])

    @property
    def row_edge(self) -> Edge:
        edge = KINDS[self.table].rows
        if self.table == "binomial_limits":
            return edge._replace(default=f"0..{min(self.trials, 30)}", domain=Domain(0, self.trials, integer=True))
        if self.table != "family":
            return edge
        each, values = self.varied(), []
        low, high = each.slider
        ladder = [float(f"{digit}e{power}") for power in range(-2, 3) for digit in (1, 2, 3, 5)]
        even = multiples(low, high, *round_step(max((high - low) / 20, each.domain.integer)))
        for value in [value for value in ladder if low <= value <= high] if each.logarithmic else even:
            with contextlib.suppress(ParameterError):
                values.append(number_text(self.dist.replace(**{each.name: value}).values[each.name]))
        default = " ".join(values or [self.text(each.name)])
        return Edge(each.symbol, rf"\mathrm{{{each.name}}}", each.meaning, default, each.domain)

    def edge(self, key: str) -> Edge:
        return self.row_edge if key == "rows" else KINDS[self.table].columns

    def shown(self, key: str) -> str:
        return self.text(key) or self.edge(key).default

    def _headings(self, key: str, most: int) -> tuple[Heading, ...]:
        edge = self.edge(key)
        try:
            return read_headings(key, self.shown(key), edge.domain, edge.infinite, most)
        except InputError as error:
            raise _Unreadable(key, error) from None

    @derived
    def recipe(self) -> Recipe:
        rows, columns = self._headings("rows", MOST_ROWS), self._headings("columns", MOST_COLUMNS)
        settings = Settings(self.alpha.value, self.trials, self.dist, self.varied().name)
        return Recipe(self.table, self.row_edge, rows, columns, settings)

    def validate(self) -> None:
        if self.vary and self.vary not in self.dist.values:
            raise ParameterError("vary", self.vary, f"one of {', '.join(self.dist.values)}")
        recipe = self.recipe
        if self.table == "normal_z":
            highest = max(each.level for each in recipe.rows) + max(each.level for each in recipe.columns)
            if highest > 1:
                raise ParameterError("rows", self.shown("rows"), "such that no row and column add up to more than 1")
        for row in recipe.rows if self.table == "family" else ():
            try:
                self.dist.replace(**{self.varied().name: row.value})
            except ParameterError as error:
                raise ParameterError("rows", row.value, f"such that {error.name} is {error.allowed}") from None

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("table", "vary"):
            self.rejected = {}
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key in ("table", "dist", "vary"):
            self.rows = ""
        if key == "table":
            self.columns = ""
        if key == "dist":
            self.vary = ""

    def start_with(self, values: Mapping[str, Any]) -> None:
        super().start_with(values)
        self._keep_as_given(values)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        super().adopt(changes)
        self._keep_as_given(changes)

    def _keep_as_given(self, values: Mapping[str, Any]) -> None:
        """Headings that came as numbers stay numbers."""
        self.set_all({key: tuple(values[key]) for key in EDGES if not isinstance(values.get(key, ""), str)})

    def link(self) -> dict[str, str]:
        if self.table == "family":
            return {"table": self.table} | super().link()
        own = State.link(self)
        return {"table": self.table} | {key: text for key, text in own.items() if key not in ("dist", "vary")}


class _Unreadable(ParameterError):
    """A reading error under the name of its key, as `validate` must give it."""

    def __init__(self, key: str, error: InputError) -> None:
        super().__init__(key, None, "readable")
        self._text = str(error)

    def __str__(self) -> str:
        return self._text
