"""Everything that a tables link holds. The keys are listed in docs/tables.md."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import Any

import param

from engine import Domain, Normal, Parameter, ParameterError
from engine.names import find
from engine.parameters import COUNT, LOCATION, number_text
from explorer.page.distribution import DistributionState, distribution
from explorer.page.fields import ClassSelector, Field, choice, probability, switch, whole_number, words
from explorer.page.state import State
from explorer.page.store import Remembered, derived
from explorer.pages.tables import defaults
from explorer.pages.tables.catalogue import KINDS, kind_of
from explorer.pages.tables.functions import FUNCTIONS
from explorer.pages.tables.headings import NEAR_ONE, Heading, read_headings, with_minus_zero
from explorer.pages.tables.kinds import Edge, Kind, Settings
from explorer.pages.tables.sheet import Recipe
from explorer.text.formatting import DIGITS, PROMISED_DIGITS
from explorer.text.parsing import InputError, Level

MOST_ROWS, MOST_COLUMNS = 100, 20
LISTS = ("rows", "columns", "fixed")


def _as_typed(name: str, text: str) -> str:
    """These keys depend on others, so `validate` reads them."""
    return " ".join(text.split())


def _written(headings: str | Sequence[float]) -> str:
    return headings if isinstance(headings, str) else " ".join(map(number_text, headings))


def _list(doc: str) -> Field[str | tuple[float, ...]]:
    return ClassSelector("", _as_typed, _written, class_=(str, tuple, list, range), instantiate=False, doc=doc)


def _edge(name: str) -> Field[str | tuple[float, ...]]:
    return _list(f'The {name}: numbers, or text with ranges such as "1..30 40..100:10". If empty, the table\'s own.')


class TablesParameters(param.Parameterized):
    dist = distribution(Normal(), "The distribution of the tables `family` and `family_cdf`.")
    table = choice("chi_square", tuple(KINDS), "Which table is shown.")
    function = choice("gamma", tuple(FUNCTIONS), "Which function the table `special` gives.")
    alpha: Field[Level] = probability("0.05", "The level of the tables `f`, `tukey_q` and `mann_whitney_u`.")
    trials = whole_number(10, 1, int(COUNT.high) - 1, "The trials of the tables `binomial_cdf` and `binomial_limits`.")
    vary = words(_as_typed, "The parameter of `dist` that changes across the table. If empty, the first.")
    rows = _edge("rows")
    columns = _edge("columns")
    fixed = _list("The arguments of `function` that are in neither rows nor columns. If empty, the table's own.")
    digits = whole_number(DIGITS, 1, PROMISED_DIGITS, "The significant digits, or a cumulative table's decimal places.")
    tails = switch(False, "Whether a cumulative table has significant digits too, which show its small tails.")


class TablesState(TablesParameters, DistributionState):
    labels = MappingProxyType(
        {"rows": "Rows", "columns": "Columns", "alpha": "α", "trials": "Trials", "fixed": "Fixed"}
    )

    keeps_form = False
    _shared = Remembered[Mapping[str, str]]({})

    def load(self, link: Mapping[str, str]) -> None:
        """A key of both the page and the family, such as `alpha`, is the family's in a family's table."""
        kind = KINDS.get(link.get("table", "").strip().lower())
        named = find(link.get("dist", "")) if kind and kind.varies else None
        shared = (
            {key: link[key] for key in named.family().values if key in link.keys() & self.fields()} if named else {}
        )
        self._shared = shared
        super().load({key: text for key, text in link.items() if key not in shared})

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        shown = {key: text for key, text in link.items() if key not in self.fields() or key == "dist"}
        super().complete(loaded, shown | dict(self._shared))

    def _is_parameter(self, key: str) -> bool:
        return super()._is_parameter(key) or (bool(self.kind.varies) and key in self.dist.values)

    @property
    def kind(self) -> Kind:
        return kind_of(self.table, self.function)

    def varied(self) -> Parameter:
        """The parameter that changes along an edge of a family's table."""
        found = (each for each in self.dist.parameters if each.name == self.vary)
        return next(found, self.dist.parameters[0])

    def _parameter_edge(self) -> Edge:
        each = self.varied()
        choose = defaults.parameter_values if self.kind.varies == "rows" else defaults.nearby_values
        default = " ".join(map(number_text, choose(self.dist, each)))
        return Edge(each.symbol, rf"\mathrm{{{each.name}}}", each.meaning, default, each.domain)

    def edge(self, key: str) -> Edge:
        """Of `rows`, `columns` or `fixed`."""
        edge: Edge = getattr(self.kind, key) or Edge("", "", "", "", LOCATION)
        if key == self.kind.varies:
            return self._parameter_edge()
        if key != "rows":
            return edge
        if self.table == "binomial_limits":
            return edge._replace(default=f"0..{min(self.trials, 30)}", domain=Domain(0, self.trials, integer=True))
        if self.table == "binomial_cdf":
            return edge._replace(default=defaults.successes(self.trials))
        return edge._replace(default=defaults.points(self.dist)) if self.table == "family_cdf" else edge

    def shown(self, key: str) -> str:
        return self.text(key) or self.edge(key).default

    def _headings(self, key: str, most: int) -> tuple[Heading, ...]:
        edge, signed_zero = self.edge(key), key == "rows" and self.kind.is_split
        try:
            return read_headings(key, self.shown(key), edge.domain, edge.infinite, most, signed_zero)
        except InputError as error:
            raise _Unreadable(key, error) from None

    def _fixed(self) -> tuple[Heading, ...]:
        if not (edge := self.kind.fixed):
            if self.fixed:
                # A table that has no use for them still takes only numbers.
                self._headings("fixed", MOST_COLUMNS)
            return ()
        found, count = self._headings("fixed", MOST_COLUMNS), len(edge.symbol.split())
        if len(found) != count:
            wanted = "one number" if count == 1 else f"{count} numbers"
            raise ParameterError("fixed", self.shown("fixed"), f"{wanted}, for {edge.meaning}")
        return found

    @derived
    def recipe(self) -> Recipe:
        rows, columns = self._headings("rows", MOST_ROWS), self._headings("columns", MOST_COLUMNS)
        if self.kind.is_split:
            rows = with_minus_zero(rows)
        if self.table == "family_cdf":
            rows, columns = _as_floats(rows), _as_floats(columns)
        settings = Settings(self.alpha.value, self.trials, self.dist, self.varied().name, self._fixed())
        return Recipe(self.table, self.function, self.edge("rows"), self.edge("columns"), rows, columns, settings)

    def validate(self) -> None:
        if self.vary and self.vary not in self.dist.values:
            raise ParameterError("vary", self.vary, f"one of {', '.join(self.dist.values)}")
        if self.kind.alpha:
            self.kind.alpha.domain.check("alpha", float(self.alpha))
        recipe = self.recipe
        if self.table == "normal_z":
            highest = max(each.level for each in recipe.rows) + max(each.level for each in recipe.columns)
            if highest > 1:
                raise ParameterError("rows", self.shown("rows"), "such that no row and column add up to more than 1")
        key = self.kind.varies
        for each in getattr(recipe, key) if key else ():
            try:
                recipe.settings.member(each)
            except ParameterError as error:
                raise ParameterError(key, each.value, f"such that {error.name} is {error.allowed}") from None

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("table", "function", "vary"):
            self.rejected = {}
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "table" or (key == "function" and self.table == "special"):
            self.rows = self.columns = self.fixed = ""
        if key == "table" and self.kind.alpha and self.alpha not in self.kind.alpha.domain:
            self.alpha = self.fields()["alpha"].default
        if key in ("dist", "vary"):
            setattr(self, self.kind.varies or "rows", "")
        if key == "dist":
            self.rows = self.vary = ""

    def start_with(self, values: Mapping[str, Any]) -> None:
        super().start_with(values)
        self._keep_as_given(values)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        super().adopt(changes)
        self._keep_as_given(changes)

    def _keep_as_given(self, values: Mapping[str, Any]) -> None:
        """Headings that came as numbers stay numbers."""
        self.set_all({key: tuple(values[key]) for key in LISTS if not isinstance(values.get(key, ""), str)})

    def link(self) -> dict[str, str]:
        if self.kind.varies:
            return {"table": self.table} | super().link()
        own = State.link(self)
        return {"table": self.table} | {key: text for key, text in own.items() if key not in ("dist", "vary")}


def _as_floats(headings: Sequence[Heading]) -> tuple[Heading, ...]:
    """A family takes floats, so a heading next to 1 names the float that it has become."""
    return tuple(Heading(Fraction(each.value)) if 0 < 1 - each.level < NEAR_ONE else each for each in headings)


class _Unreadable(ParameterError):
    """A reading error under the name of its key, as `validate` must give it."""

    def __init__(self, key: str, error: InputError) -> None:
        super().__init__(key, None, "readable")
        self._text = str(error)

    def __str__(self) -> str:
        return self._text
