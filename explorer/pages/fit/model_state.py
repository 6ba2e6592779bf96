"""The keys of a fit link that say what is fitted, and the analyses of the tabs that fit and rank."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from engine import FAMILIES, Distribution, FormulaError, Parameter, ParameterError, Poisson, names
from engine.forms import form_for, forms_of
from engine.inference.fitting.data import FitError
from engine.inference.fitting.models import MOST_NUMBERS, Model, is_formula, model_of
from engine.parameters import number_text
from explorer.page.fields import ClassSelector, Field, several, whole_number, words
from explorer.page.formulas import formula_for, with_formula
from explorer.page.store import Remembered
from explorer.pages.fit import likelihood
from explorer.pages.fit.choice import Choice
from explorer.pages.fit.likelihood import Held
from explorer.pages.fit.reading_state import ReadingParameters, ReadingState
from explorer.pages.fit.result import Result
from explorer.pages.fit.sources import CLASSICS, OWN
from explorer.text.families import Named, read_family, read_name
from explorer.text.fitting import Range, read_range, write_range
from explorer.text.parsing import read_in, read_number, refusal

HOLD = "hold_"
"""Before a parameter's name, the key of the box that holds it."""


def read_held(name: str, text: str) -> Held:
    pairs = [each.partition(":") for each in text.split(",")[:MOST_NUMBERS] if each]
    if not all(key.isidentifier() and colon for key, colon, _ in pairs):
        raise refusal(name, text, "is not allowed: it must be names with values, such as mu:0,sigma:1")
    return tuple({key: read_number(name, value) for key, _, value in pairs}.items())


def write_held(held: Held) -> str:
    return ",".join(f"{name}:{number_text(value)}" for name, value in held)


@lru_cache(maxsize=64)
def _model(formula: str) -> Model:
    return model_of(formula, {})


def read_formula(name: str, text: str) -> str:
    text = " ".join(text.split())
    try:
        if text:
            _model(text)
    except (FormulaError, FitError) as error:
        raise refusal(name, text, f"cannot be used: {error}") from None
    return text


class ModelParameters(ReadingParameters):
    dist = ClassSelector[type[Distribution]](
        Poisson,
        read_family,
        lambda family: family.id,
        class_=Distribution,
        is_instance=False,
        instantiate=False,
        doc="The family that is fitted, as a class: ogive.Gamma. The ranking is of those that are discrete if it is.",
    )
    formula = words(read_formula, 'What is fitted in place of `dist`, from its numbers: "350 + weibull(3, 600)".')
    range: Field[Range] = several((), read_range, write_range, "The ends to which the fit is truncated: (1, math.inf).")
    hold: Field[Held] = several((), read_held, write_held, 'The parameters that are held fixed: (("mu", 0),).')
    curve = whole_number(1, 1, MOST_NUMBERS, "Which of the parameters that have an error gets the likelihood curve.")


class ModelState(ModelParameters, ReadingState):
    family_is_chosen = Remembered(False)
    """Whether the visitor or the link has named it, so that new data must leave it alone."""
    _named = Remembered[Named | None](None)

    @property
    def named(self) -> Named:
        """With the name that it was chosen by, since "Fréchet" says more than its family and what is held."""
        return self._named if self._named and self._named.family is self.dist else Named(self.dist)

    @property
    def is_discrete(self) -> bool:
        return _model(self.formula).discrete if self.formula else self.dist.discrete

    @property
    def model_title(self) -> str:
        return _model(self.formula).title if self.formula else self.dist.title

    @property
    def holdable(self) -> tuple[Parameter, ...]:
        """A formula's numbers, or the set of the family's parameters to which the held ones belong."""
        if self.formula:
            model = _model(self.formula)
            return tuple(each for each in model.parameters if each.name not in model.held)
        return form_for(self.dist, [name for name, _ in self.hold]).parameters

    @property
    def symbols(self) -> list[str]:
        return [likelihood.symbol_of(each) for each in self.holdable]

    def load(self, link: Mapping[str, str]) -> None:
        super().load(with_formula(link))

    def _take_name(self, text: str, keep_held: bool) -> None:
        self._named = read_name("dist", text).taking(name for name, _ in self.hold if keep_held)
        self.dist = self._named.family
        self.hold = self.hold if keep_held else tuple(self._named.case.fixed.items())

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        super().complete(loaded, link)
        self.family_is_chosen = "dist" in loaded or bool(self.hold or self.formula)
        if "dist" in loaded:
            self._take_name(link["dist"], keep_held="hold" in loaded)
        else:
            self._suggest_family(keep_held="hold" in loaded or bool(self.formula))

    def _suggest_family(self, keep_held: bool = False) -> None:
        example = CLASSICS.get(self.data)
        self.dist = FAMILIES[example.dist if example else "normal"]
        self.hold = self.hold if keep_held else example.hold if example else ()

    def validate(self) -> None:
        super().validate()
        try:
            domains = {each.name: each.domain for each in self.holdable}
        except ParameterError as error:
            sets = "; or ".join(", ".join(form.names) for form in forms_of(self.dist))
            raise ParameterError("hold", error.name, f"one of {sets}") from None
        for name, value in self.hold:
            if name not in domains:
                raise ParameterError("hold", name, f"one of {', '.join(domains)}")
            try:
                domains[name].check("hold", value)
            except ParameterError as error:
                raise ParameterError("hold", f"{name}:{number_text(value)}", error.allowed) from None

    def control_keys(self) -> list[str]:
        return [*super().control_keys(), *(HOLD + each.name for each in self.holdable)]

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("dist", "formula", "data"):
            self.rejected = {}
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        if key.startswith(HOLD):
            self._hold(key, text)
            return
        if key == "dist" and formula_for(text):
            key, text = "formula", formula_for(text)
        elif key == "formula" and not is_formula(text) and names.find(text):
            key = "dist"
        before = self.formula
        super().assign(key, text)
        if key == "data" and not (self.data == OWN and self.family_is_chosen):
            self.family_is_chosen, self.formula, self.range = False, "", ()
            self._suggest_family()
        elif key == "dist":
            self.curve, self.family_is_chosen, self.formula = 1, True, ""
            self._take_name(text, keep_held=False)
        elif key == "formula" and self.formula != before:
            self.curve, self.family_is_chosen, self.hold, self._named = 1, True, (), None
        elif key == "hold":
            self.family_is_chosen = True

    def _hold(self, key: str, text: str) -> None:
        held = dict(self.hold)
        for each in self.holdable:
            if key == HOLD + each.name and text.strip():
                held[each.name] = read_in(key, text, each.domain)
            elif key == HOLD + each.name:
                held.pop(each.name, None)
        self.hold, self.family_is_chosen = tuple(held.items()), True

    def text(self, key: str) -> str:
        if not key.startswith(HOLD):
            return super().text(key)
        return next((number_text(value) for name, value in self.hold if HOLD + name == key), "")

    def label(self, key: str) -> str:
        return super().label(key.removeprefix(HOLD))

    def link(self) -> dict[str, str]:
        """The data and the family are always written, since their defaults depend on other keys."""
        if self.formula:
            return {key: text for key, text in ({"data": self.text("data")} | super().link()).items() if key != "dist"}
        name = {"dist": self.named.alias, "hold": self.text("hold")} if self.named.alias else {}
        return {key: self.text(key) for key in ("data", "dist")} | super().link() | name

    def actions(self) -> dict[str, Callable[[str], None]]:
        return super().actions() | {"open": self._open_fit}

    def _open_fit(self, name: str) -> None:
        self.enter("dist", name)
        self.enter("tab", "likelihood")

    def model_analysis(self, choice: Choice) -> Callable[[], Result]:
        return likelihood.Likelihood(choice, self.formula or self.named, self.hold, tuple(self.range), self.curve)

    def ranking(self, choice: Choice) -> tuple[Any, ...]:
        """What `View.stepwise` is called with: the step, and its arguments."""
        return likelihood.rank_next, choice, self.is_discrete, tuple(self.range)
