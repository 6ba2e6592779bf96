"""What is fitted: a family by one set of its parameters, or a formula by its numbers."""

import math
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from engine import names, supports
from engine.distribution import Distribution
from engine.expressions.errors import FormulaError
from engine.facts import Fitting, Values
from engine.forms import form_for, forms_of
from engine.inference.fitting.data import Data, FitError
from engine.inference.fitting.starts import check_support, into_domain, starts
from engine.operations import calls
from engine.operations.knobs import Knob, knobs, with_value
from engine.operations.reading import parse, read
from engine.operations.refusals import NotOffered
from engine.operations.text import text_of
from engine.parameters import PROBABILITY, Domain, Parameter, ParameterError

INVALID = (ParameterError, FormulaError, NotOffered)
"""What `Model.make`, or the distribution that it gives, raises for values that do not go together."""

SIGN_OF_FORMULA = re.compile(r"[(\[|*/^+~√]|^\s*[-−]| [-−] ")
MOST_NUMBERS = 24
WEIGHED = ("Mixture", "Table")


class Model(ABC):
    title: str
    discrete: bool
    parameters: tuple[Parameter, ...]
    held: dict[str, float]
    facts = Fitting()
    dependent: tuple[str, ...] = ()
    """The weights that are what the others leave of 1."""

    @abstractmethod
    def make(self, values: Values) -> Distribution: ...

    @abstractmethod
    def starts(self, rough: Data, known: Values) -> list[dict[str, float]]:
        """Each is searched from, and the highest end is taken."""

    def unit(self, each: Parameter, start: float, spread: float) -> float:
        """The scale on which a parameter of either sign varies. That of a location is the data's."""
        return spread if each.domain.high >= 1e50 else 1.0

    def completed(self, values: Values) -> dict[str, float]:
        """In order, and with the dependent ones."""
        return {each.name: values[each.name] for each in self.parameters}

    @abstractmethod
    def text_with(self, values: Values) -> str:
        """As a formula."""

    def rough(self, data: Data) -> Data:
        return data.rough()

    def check(self, data: Data) -> None:  # noqa: B027
        """Name an observation that no parameters could explain, where that can be known."""


def _renamed(parameter: Parameter, name: str, domain: Domain) -> Parameter:
    made = replace(parameter, domain=domain)
    made.__set_name__(Model, name)
    return made


class FamilyModel(Model):
    def __init__(self, family: type[Distribution], held: Values, like: Values | None = None, start: bool = False):
        """A parameter of either sign keeps the one that it has in `like`. With `start`, that is a start too."""
        form = form_for(family, {**(like or {}), **held} if start else held)
        self.family, self.form_index, self.like, self.is_start = family, forms_of(family).index(form), like or {}, start
        self.title, self.discrete, self.facts = family.title, family.discrete, family._fitting
        self.held = {
            each.name: each.domain.check(each.name, held[each.name]) for each in form.parameters if each.name in held
        }
        floors = self.facts.floors
        self.parameters = tuple(
            _renamed(each, each.name, replace(each.domain, low=floors[each.name])) if each.name in floors else each
            for each in form.parameters
        )

    def make(self, values: Values) -> Distribution:
        return self.family(**values)

    def text_with(self, values: Values) -> str:
        return text_of(self.make(values))

    def rough(self, data: Data) -> Data:
        return data.rough(*supports.widest(self.family), self.discrete)

    def check(self, data: Data) -> None:
        check_support(self.family, data)

    def starts(self, rough: Data, known: Values) -> list[dict[str, float]]:
        own = self.family.parameters
        guess = starts(self.family, rough, {each.name: known[each.name] for each in own if each.name in known})
        start = {each.name: into_domain(each, value) for each, value in zip(own, guess, strict=True)}
        if self.form_index:
            form = forms_of(self.family)[self.form_index]
            start = {each.name: each.default for each in form.parameters} | self._converted(start)
        found = [start, {**start, **self.like}] if self.is_start else [start]
        for name in (each.name for each in self.parameters if each.domain.either_sign and each.name not in known):
            signs = [self.like[name]] if name in self.like else [1, -1]
            found = [{**each, name: math.copysign(each[name], sign)} for each in found for sign in signs]
        return found

    def _converted(self, own: Values) -> dict[str, float]:
        with suppress(ParameterError):
            return forms_of(self.family)[self.form_index].unchecked_values_of(self.family(**own))
        return {}


def _names(found: Collection[Knob]) -> list[str]:
    """As the parameters are called, and numbered from the left where several are called alike."""
    times, seen, made = Counter(knob.parameter.name for knob in found), Counter[str](), []
    for name in (knob.parameter.name for knob in found):
        seen[name] += 1
        new = name if times[name] == 1 else f"{name}{'_' * name[-1].isdigit()}{seen[name]}"
        made.append(f"{name}_{seen[name]}" if new != name and new in times else new)
    return made


def named_knobs(text: str) -> dict[str, Knob]:
    """The numbers of a formula that parses, by the names under which a fit reports and holds them."""
    found = knobs(text)
    return dict(zip(_names(found), found, strict=True))


class FormulaModel(Model):
    def __init__(self, text: str, held: Values) -> None:
        d = parse(text)
        self.text, self.knobs, self.title, self.discrete = text, named_knobs(text), d.title, d.discrete
        for name in held.keys() - self.knobs.keys():
            raise ParameterError(
                name, ..., f"left out, since the formula has only {', '.join(self.knobs) or 'no numbers'}"
            )
        families = [calls.family_of(node).family for node in read(text).walk() if calls.is_family(node)]
        self.facts = Fitting(kinked=any(each._fitting.kinked for each in families))
        self.written = {name: knob.value for name, knob in self.knobs.items()}
        self.groups: dict[int, list[str]] = {}
        for name, knob in self.knobs.items():
            if knob.owner in WEIGHED and knob.parameter.name.startswith("w"):
                self.groups.setdefault(knob.owner_start, []).append(name)
        weights = [name for group in self.groups.values() for name in group]
        self.parameters = tuple(
            _renamed(knob.parameter, name, PROBABILITY if name in weights else knob.parameter.domain)
            for name, knob in self.knobs.items()
        )
        self.held = {name: knob.value for name, knob in self.knobs.items() if knob.held}
        self.held |= {
            each.name: each.domain.check(each.name, held[each.name]) for each in self.parameters if each.name in held
        }
        for group in self.groups.values():
            self._share_out(group)
        if len(self.knobs) - len(self.held) > MOST_NUMBERS:
            raise FitError(f"at most {MOST_NUMBERS} numbers of a formula can be fitted")

    def _share_out(self, group: list[str]) -> None:
        """The free weights share what the held ones leave of 1, and the last of them follows from the rest."""
        free = [name for name in group if name not in self.held]
        left, total = 1 - math.fsum(self.held.get(name, 0) for name in group), sum(self.written[name] for name in free)
        if left < -1e-9 or (not free and left > 1e-9):
            raise FitError(f"the weights {', '.join(group)} must add up to 1, which those that are held do not allow")
        self.written |= {name: max(left, 0) * (self.written[name] / total if total else 1 / len(free)) for name in free}
        self.dependent += tuple(free[-1:])

    def completed(self, values: Values) -> dict[str, float]:
        found = dict(values)
        for group in self.groups.values():
            for name in set(group) & set(self.dependent):
                left = 1 - math.fsum(values[other] for other in group if other != name)
                found[name] = 0.0 if -1e-9 < left < 0 else left
        return super().completed(found)

    def text_with(self, values: Values) -> str:
        text = self.text
        # From the right, so that the places of the others stay as they are.
        for name, value in reversed(self.completed(values).items()):
            if not math.isfinite(value):
                raise ParameterError(name, value, "finite")
            text = text if value == self.knobs[name].value else with_value(text, self.knobs[name], value)
        return text

    def make(self, values: Values) -> Distribution:
        return parse(self.text_with(values))

    def unit(self, each: Parameter, start: float, spread: float) -> float:
        """The numbers of a typed density and the exponents have no unit but their own size."""
        is_location = self.knobs[each.name].owner not in ("Density", "Power")
        return super().unit(each, start, spread) if is_location else abs(start) or 1.0

    def starts(self, rough: Data, known: Values) -> list[dict[str, float]]:
        return [{each.name: into_domain(each, self.written[each.name]) for each in self.parameters}]


def _family_call(text: str) -> bool:
    tree = read(text).bare
    return tree.kind == "call" and calls.is_family(tree)


def is_formula(text: str) -> bool:
    """Some names have brackets or signs of their own, and a name is found without them: -normal must not be."""
    named = names.find(text[: names.LONGEST_NAME])
    spellings = [each.lower() for each in (named.family.title, *named.family.aliases)] if named else []
    return bool(SIGN_OF_FORMULA.search(text)) and text.strip().lower() not in spellings


def model_of(distribution: object, held: Mapping[str, float]) -> Model:
    """From a family, any of its names, a formula, or a distribution from which to start."""
    if isinstance(distribution, type) and issubclass(distribution, Distribution):
        return FamilyModel(distribution, held)
    if isinstance(distribution, Distribution):
        distribution = text_of(distribution)
    if not isinstance(distribution, str):
        raise TypeError(f"distribution must be a family, its name or a formula, not {type(distribution).__name__}")
    if not is_formula(distribution) and (named := names.find(distribution)):
        named = named.taking(held)
        return FamilyModel(named.family, {**named.case.fixed, **held}, named.values({}))
    d = parse(distribution)
    if not _family_call(distribution):
        return FormulaModel(distribution, held)
    # A family alone keeps all that it knows about its own fit.
    written = named_knobs(distribution)
    values = form_for(type(d), written).unchecked_values_of(d)
    kept = {name: value for name, value in values.items() if name not in written or written[name].held}
    return FamilyModel(type(d), kept | dict(held), values, start=True)
