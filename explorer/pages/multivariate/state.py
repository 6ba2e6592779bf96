"""Everything that a multivariate link holds. The keys are listed in docs/explore.md."""

from types import MappingProxyType
from typing import Any

import numpy as np
import param

from engine import Binormal, Domain, Multinomial, Multinormal, MultivariateHypergeometric, ParameterError
from engine.parameters import number_text
from engine.queries import joint
from explorer.page.fields import Field, choice, numbers, seed_field, several, within
from explorer.page.sliders import Slider
from explorer.page.state import State
from explorer.page.store import derived
from explorer.text.parsing import read_in, read_numbers, refusal

Matrix = tuple[tuple[float, ...], ...]

POSITION, SPREAD, ENTRY = Domain(-1e6, 1e6), Domain(1e-3, 1e6), Domain(-1e12, 1e12)
SAMPLES = Domain(10, 100_000, integer=True)
DIMENSIONS = Domain(2, 5, integer=True)
BALLS, DRAWS = Domain(0, 10**6, integer=True), Domain(1, 30, integer=True)
COUNT = Domain(0, DRAWS.high, integer=True)
COLOURS = ("a", "b", "c")
COVARIANCE = ((1, 0.7, -0.3), (0.7, 1, 0), (-0.3, 0, 0.5))


def read_matrix(name: str, text: str) -> Matrix:
    """Rows with colons between them: 1 0.5:0.5 2."""
    rows = tuple(read_numbers(name, row, ENTRY, int(DIMENSIONS.high)) for row in text.split(":")[:6])
    if len(rows) not in DIMENSIONS or any(len(row) != len(rows) for row in rows):
        raise refusal(name, text, "is not allowed: it must be a square matrix of 2 to 5 rows, such as 1 0.5:0.5 2")
    return rows


def write_matrix(matrix: Matrix) -> str:
    return ":".join(" ".join(map(number_text, row)) for row in matrix)


class MultivariateParameters(param.Parameterized):
    tab = choice("binormal", ("binormal", "multinormal", "counts"), "The family that is shown.")
    samples = within(1000, SAMPLES, "The number of draws from the binormal or the multinormal.")
    seed = seed_field()

    mu1 = within(0, POSITION, "Binormal: the mean of x.")
    mu2 = within(0, POSITION, "Binormal: the mean of y.")
    sigma1 = within(1.5, SPREAD, "Binormal: the standard deviation of x.")
    sigma2 = within(1, SPREAD, "Binormal: the standard deviation of y.")
    rho = within(0.6, Binormal.rho.domain, "Binormal: the correlation.")
    given: Field[float | None] = within(None, POSITION, "Binormal: the x of the slice. With None it is mu1 + sigma1.")

    cov: Field[Matrix] = several(COVARIANCE, read_matrix, write_matrix, "Multinormal: the covariance matrix, by rows.")

    a = within(8, BALLS, "Counts: the balls of colour A in the urn.")
    b = within(6, BALLS, "Counts: the balls of colour B in the urn.")
    c = within(4, BALLS, "Counts: the balls of colour C in the urn.")
    draws = within(10, DRAWS, "Counts: the number of balls drawn. Setting it empties `outcome`.")
    outcome = numbers((), COUNT, len(COLOURS), "Counts: three that add up to `draws`, or () for the likeliest.")


class MultivariateState(MultivariateParameters, State):
    labels = MappingProxyType(
        {each.name: f"{each.name} ({each.symbol})" for each in Binormal.parameters}
        | {"samples": "Draws", "given": "Slice"}
    )

    @derived
    def binormal(self) -> Binormal:
        return Binormal(self.mu1, self.mu2, self.sigma1, self.sigma2, self.rho)

    @property
    def slice(self) -> float:
        """One standard deviation out, until it is set."""
        return float(f"{self.mu1 + self.sigma1:.12g}") if self.given is None else self.given

    def value(self, key: str) -> Any:
        return self.slice if key == "given" else super().value(key)

    def label(self, key: str) -> str:
        return (
            "Entry ({}, {})".format(*(index + 1 for index in self.cells[key]))
            if key in self.cells
            else super().label(key)
        )

    @derived
    def multinormal(self) -> Multinormal:
        return Multinormal([0.0] * len(self.cov), self.cov)

    @property
    def urn(self) -> list[int]:
        return [self.a, self.b, self.c]

    @derived
    def with_replacement(self) -> Multinomial:
        return joint.with_replacement(self.urn, self.draws)

    @derived
    def without_replacement(self) -> MultivariateHypergeometric | None:
        """None if the urn would run out."""
        return MultivariateHypergeometric(self.urn, self.draws) if self.draws <= sum(self.urn) else None

    def validate(self) -> None:
        _ = self.multinormal
        if not any(self.urn):
            raise ParameterError("c", 0.0, "above 0 when a and b are 0, or the urn is empty")
        if self.outcome and (len(self.outcome), sum(self.outcome)) != (len(COLOURS), self.draws):
            raise ParameterError("outcome", self.text("outcome"), f"three counts that add up to {self.draws}")

    # The matrix has a box for each entry, and a menu for its size. Neither is a key of the link.

    @property
    def cells(self) -> dict[str, tuple[int, int]]:
        return {f"cov{i + 1}{j + 1}": (i, j) for i in range(len(self.cov)) for j in range(i, len(self.cov))}

    def control_keys(self) -> list[str]:
        return [*self.link_keys(), *self.cells, "dimensions"]

    def assign(self, key: str, text: str) -> None:
        matrix = np.array(self.cov, dtype=float)
        if key in self.cells:
            i, j = self.cells[key]
            matrix[i, j] = matrix[j, i] = read_in(key, text, ENTRY)
        elif key == "dimensions":
            size = read_in(key, text, DIMENSIONS)
            kept = min(size, len(matrix))
            matrix, old = np.eye(size), matrix
            matrix[:kept, :kept] = old[:kept, :kept]
        else:
            super().assign(key, text)
            self.outcome = () if key == "draws" else self.outcome
            return
        self.cov = tuple(map(tuple, matrix.tolist()))

    def enter(self, key: str, text: str, typed: bool = True) -> None:
        if key in ("dimensions", "tab"):
            self.rejected = {}
        super().enter(key, text, typed)

    def text(self, key: str) -> str:
        if key not in self.fields() and key in self.cells:
            i, j = self.cells[key]
            return number_text(self.cov[i][j])
        if key == "given":
            return number_text(self.slice)
        return str(len(self.cov)) if key == "dimensions" else super().text(key)

    def slider_ranges(self) -> dict[str, Slider]:
        domains = {"mu1": POSITION, "mu2": POSITION, "sigma1": SPREAD, "sigma2": SPREAD, "rho": Binormal.rho.domain}
        return {
            **{each.name: Slider(*each.slider, domains[each.name], each.logarithmic) for each in Binormal.parameters},
            **dict.fromkeys(COLOURS, Slider(0, 40, BALLS)),
            "given": Slider(
                max(self.mu1 - 4 * self.sigma1, POSITION.low), min(self.mu1 + 4 * self.sigma1, POSITION.high), POSITION
            ),
            "samples": Slider(SAMPLES.low, SAMPLES.high, SAMPLES, logarithmic=True),
            "draws": Slider(DRAWS.low, DRAWS.high, DRAWS),
        }
