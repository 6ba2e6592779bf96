"""Everything that a limits link holds. The keys are listed in docs/limits.md."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from engine import Domain, ParameterError
from engine.inference.measurements import tail_beyond
from engine.inference.propagation import FUNCTIONS
from engine.queries.regions import Chance
from explorer.page.sliders import Slider
from explorer.page.state import Field, LinkedState, choice, numbers, seed_field, within
from explorer.text.parsing import Level, read_level, refusal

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
VALUE, ERROR = Domain(-1e35, 1e35), Domain(1e-45, 1e35)
SIGMAS = Domain(0, 100)
SIZE, RATE, CHANCE = Domain(2, 200, integer=True), Domain(0, 20), Domain(0, 1)
CORRELATION = Domain(-0.999, 0.999)
MOST_MEASUREMENTS = 20


def _read_p(name: str, text: str) -> Level:
    level = read_level(name, text)
    if level.value in (0, 1):
        raise refusal(name, text, "is not allowed: it must be above 0 and below 1")
    return level


class LimitsState(LinkedState):
    labels = MappingProxyType(
        {"sd": "s", "sigmas": "z", "size": "n", "noise": "Background", "sx": "σ of x", "sy": "σ of y", "rho": "ρ"}
    )

    tab = choice("poisson", tuple(TABS))
    level = within(0.9, LEVEL)

    observed = within(2, COUNT)
    background = within(0, BACKGROUND)

    measured = within(-1, VALUE)
    error = within(1, ERROR)
    bound = within(0, VALUE)

    successes = within(3, COUNT)
    trials = within(10, TRIALS)

    n = within(5, SAMPLE)
    mean = within(10, VALUE)
    sd = within(2, ERROR)

    values = numbers((10.2, 9.6, 11.1, 10.4), VALUE, MOST_MEASUREMENTS)
    errors = numbers((0.3, 0.5, 0.8, 0.2), ERROR, MOST_MEASUREMENTS)

    sigmas = within(2, SIGMAS)
    p: Field[Level | None] = Field(None, _read_p, lambda level: level.text)
    """If it is set, it stays fixed and the number of σ follows from it."""
    sides = choice(2, (1, 2))

    method = choice("binomial", tuple(METHODS))
    size = within(20, SIZE)
    signal = within(4, RATE)
    noise = within(3, RATE)
    chance = within(0.2, CHANCE)

    function = choice("reciprocal", tuple(FUNCTIONS))
    x = within(3, VALUE)
    sx = within(0.3, ERROR)
    y = within(2, VALUE)
    sy = within(0.3, ERROR)
    rho = within(0, CORRELATION)

    seed = seed_field()

    @property
    def z(self) -> float:
        if self.p is None:
            return float(self.sigmas)
        return Chance.of(self.p.value).sigmas(self.sides == 2)

    @property
    def tail(self) -> Chance:
        return tail_beyond(self.z, self.sides)

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        if "sigmas" in loaded:
            self.p = None

    def validate(self) -> None:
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
            self.rejected = {name: each for name, each in self.rejected.items() if name not in ("sigmas", "p")}
        super().enter(key, text, typed)

    def assign(self, key: str, text: str) -> None:
        super().assign(key, text)
        if key == "sigmas":
            self.p = None
        elif key == "p":
            self.sigmas = self.fields()["sigmas"].default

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
