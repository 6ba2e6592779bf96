"""Everything that a limits link holds. The keys are listed in docs/limits.md."""

import math
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import param

from engine import Domain, ParameterError
from engine.inference.measurements import tail_beyond
from engine.inference.propagation import FUNCTIONS
from engine.parameters import number_text
from engine.queries.regions import Chance
from explorer.page.fields import Field, Number, choice, numbers, probability, seed_field, within
from explorer.page.sliders import Slider
from explorer.pages.limits import own_formula
from explorer.pages.limits.own_formula import OWN, VALUE, OwnFormulaState
from explorer.text.parsing import InputError, Level, read_in, read_level, refusal

TABS = {
    "poisson": "Poisson",
    "bound": "Near a bound",
    "binomial": "Binomial",
    "mean": "Mean and variance",
    "weighted": "Weighted mean",
    "sigma": "σ ↔ p",
    "coverage": "Coverage",
    "propagation": "Propagation",
}
METHODS = {
    "t": "Mean: Student’s t",
    "z": "Mean: z, with σ known",
    "z_with_s": "Mean: z, with s taken for σ",
    "variance": "Variance: χ²",
    "poisson": "Poisson: upper limit",
    "feldman_cousins": "Poisson: Feldman–Cousins",
    "binomial": "Binomial: exact",
    "wald": "Binomial: Wald",
}

LEVEL = Domain(0.5, 0.999999)
COUNT = Domain(0, 10**6, integer=True)
TRIALS = Domain(1, 10**6, integer=True)
SAMPLE = Domain(2, 10**6, integer=True)
BACKGROUND = Domain(0, 1e6)
ERROR = Domain(1e-45, 1e35)
SIGMAS = Domain(0, 100)
SIZE, RATE, CHANCE = Domain(2, 200, integer=True), Domain(0, 20), Domain(0, 1)
CORRELATION = Domain(-0.999, 0.999)
MOST_MEASUREMENTS = 20


def _read_p(name: str, text: str) -> Level:
    level = read_level(name, text)
    if level.value in (0, 1):
        raise refusal(name, text, "is not allowed: it must be above 0 and below 1")
    return level


class LimitsParameters(param.Parameterized):
    tab = choice("poisson", tuple(TABS), "The topic that is shown. Most other parameters belong to one of them.")
    level = within(0.9, LEVEL, "The confidence level.")

    observed = within(2, COUNT, "Poisson: the events seen.")
    background = within(0, BACKGROUND, "Poisson: the expected background.")

    measured = within(-1, VALUE, "Bound: the measurement.")
    error = within(1, ERROR, "Bound: its error.")
    bound = within(0, VALUE, "Bound: the least possible value.")

    successes = within(3, COUNT, "Binomial: the successes.")
    trials = within(10, TRIALS, "Binomial: the trials.")

    n = within(5, SAMPLE, "Mean: the sample's size.")
    mean = within(10, VALUE, "Mean: the sample's mean.")
    sd = within(2, ERROR, "Mean: the sample's standard deviation, over n − 1.")

    values = numbers((10.2, 9.6, 11.1, 10.4), VALUE, MOST_MEASUREMENTS, "Weighted: the measurements.")
    errors = numbers((0.3, 0.5, 0.8, 0.2), ERROR, MOST_MEASUREMENTS, "Weighted: an error for each measurement.")

    sigmas = Number[Any](
        2,
        partial(read_in, domain=SIGMAS),
        number_text,
        bounds=(SIGMAS.low, SIGMAS.high),
        allow_None=True,
        doc="Sigma: the standard deviations. Setting it releases `p`. It is None while `p` would make it negative.",
    )
    p: Field[Level | None] = probability(None, "Sigma: a tail to hold fixed. `sigmas` then follows from it.", _read_p)
    sides = choice(2, (1, 2), "Sigma: one tail or both.")

    method = choice("binomial", tuple(METHODS), "Coverage: the interval that is studied.")
    size = within(20, SIZE, "Coverage: the draws or trials in each experiment.")
    signal = within(4, RATE, "Coverage: the true signal.")
    noise = within(3, RATE, "Coverage: the expected background.")
    chance = within(0.2, CHANCE, "Coverage: the true chance of success.")

    function = choice("reciprocal", (*FUNCTIONS, OWN), "Propagation: a function of y, or of x and y, or `formula`.")
    x = within(3, VALUE, "Propagation: the mean of x.")
    sx = within(0.3, ERROR, "Propagation: the error of x.")
    y = within(2, VALUE, "Propagation: the mean of y.")
    sy = within(0.3, ERROR, "Propagation: the error of y.")
    rho = within(0, CORRELATION, "Propagation: the correlation of x and y.")
    formula = own_formula.formula_field()
    inputs = own_formula.inputs_field()
    correlations = own_formula.correlations_field()

    seed = seed_field()


class LimitsState(LimitsParameters, OwnFormulaState):
    labels = MappingProxyType(
        {"sd": "s", "sigmas": "z", "size": "n", "noise": "Background", "sx": "σ of x", "sy": "σ of y", "rho": "ρ"}
    )

    @property
    def z(self) -> float:
        if self.p is None:
            return float(self.sigmas)
        return Chance.of(self.p.value).sigmas(self.sides == 2)

    @property
    def tail(self) -> Chance:
        return tail_beyond(self.z, self.sides)

    def _follow_p(self) -> None:
        if self.p is not None:
            self.sigmas = abs(self.z) if self.z >= 0 else None

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        super().complete(loaded, link)
        if "sigmas" in loaded:
            self.p = None
        self._follow_p()

    def validate(self) -> None:
        super().validate()
        if self.sigmas is None and self.p is None:
            raise ParameterError("sigmas", "None", f"{SIGMAS}, unless p is set")
        # Of each pair, one that is not at its default takes the blame, so that a bad link loses no other key.
        if self.successes > self.trials:
            if self._is_default("successes"):
                raise ParameterError("trials", self.trials, f"at least the {self.successes} successes")
            raise ParameterError("successes", self.successes, f"at most the {self.trials} trials")
        for key in ("values", "errors"):
            if len(self.value(key)) < 2:
                raise ParameterError(key, list(self.value(key)), "at least two numbers")
        if len(self.values) != len(self.errors):
            key, other = ("values", "errors") if self._is_default("errors") else ("errors", "values")
            raise ParameterError(
                key, list(self.value(key)), f"{len(self.value(other))} numbers, or else the {other} must change too"
            )

    def _is_default(self, key: str) -> bool:
        return bool(self.value(key) == self.fields()[key].default)

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("sigmas", "p"):
            self.forget_rejections("sigmas", "p")
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "sigmas":
            self.p = None
        elif key in ("p", "sides"):
            self._follow_p()

    def start_with(self, values: Mapping[str, Any]) -> None:
        super().start_with(values if values.get("p") is None else {**values, "sigmas": None})
        self._check_agreement(values)

    def adopt(self, changes: Mapping[str, Any]) -> None:
        super().adopt(changes)
        self._follow_p()
        self._check_agreement(changes)

    def adopt_one(self, key: str, value: Any) -> None:
        if key == "p" and self.p is not None:
            self.sigmas = self.value("sigmas")
        super().adopt_one(key, value)

    def _check_agreement(self, given: Mapping[str, Any]) -> None:
        """Python may give both, as a page's own parameters do, but neither is dropped in silence."""
        if self.p is not None and given.get("sigmas") is not None and not math.isclose(given["sigmas"], self.z):
            raise InputError(f"p = {self.p.text} means sigmas = {self.z:.6g}: give only one of the two")

    def link(self) -> dict[str, str]:
        return {key: text for key, text in super().link().items() if key != "sigmas" or self.p is None}

    def value(self, key: str) -> Any:
        return max(self.z, 0) if key == "sigmas" else super().value(key)

    def slider_ranges(self) -> dict[str, Slider]:
        return {
            "level": Slider(0.5, 0.999, LEVEL),
            "observed": Slider(0, 20, COUNT),
            "background": Slider(0, 20, BACKGROUND),
            "measured": Slider(-4, 4, VALUE),
            "error": Slider(0.1, 10, ERROR, logarithmic=True),
            "bound": Slider(-4, 4, VALUE),
            "successes": Slider(0, self.trials, COUNT),
            "trials": Slider(max(self.successes, 1), min(max(100, 2 * self.successes), TRIALS.high), TRIALS),
            "n": Slider(2, 100, SAMPLE, logarithmic=True),
            "mean": Slider(-20, 20, VALUE),
            "sd": Slider(0.1, 10, ERROR, logarithmic=True),
            "sigmas": Slider(0, 8, SIGMAS),
            "size": Slider(SIZE.low, SIZE.high, SIZE, logarithmic=True),
            "signal": Slider(RATE.low, RATE.high, RATE),
            "noise": Slider(RATE.low, RATE.high, RATE),
            "chance": Slider(0, 1, CHANCE),
            "x": Slider(-5, 5, VALUE),
            "sx": Slider(0.01, 3, ERROR, logarithmic=True),
            "y": Slider(-5, 5, VALUE),
            "sy": Slider(0.01, 3, ERROR, logarithmic=True),
            "rho": Slider(-0.99, 0.99, CORRELATION),
        }
