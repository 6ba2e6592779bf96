"""The solver's part of an Explore link: x and its probability are both held, and a parameter follows."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from engine import ParameterError
from engine.forms import form_for, listed
from engine.parameters import number_text
from engine.queries.regions import Region
from explorer.page.fields import Field, probability, words
from explorer.page.given import Member
from explorer.pages.explore.calculator import CALCULATOR_BOXES, DEFAULT_LEVEL, CalculatorParameters, CalculatorState
from explorer.pages.explore.solving import Question
from explorer.text.parsing import Level, read_level, refusal


def read_unknowns(name: str, text: str) -> str:
    names = [each for each in re.split(r"[,\s]+", text) if each]
    if len(names) > 2 or len(set(names)) < len(names):
        raise refusal(name, text, "is not allowed: it must name one parameter, or two different ones")
    return ",".join(names)


class SolverParameters(CalculatorParameters):
    solve = words(read_unknowns, 'The parameter that follows from x and prob, or two of them, as in "mu,sigma".')
    prob2: Field[Level | None] = probability(
        None, "To solve for two: P(X ≤ x2), or P(X > x2) if the region is outside."
    )


class SolverState(SolverParameters, CalculatorState):
    @property
    def unknowns(self) -> tuple[str, ...]:
        return tuple(self.solve.split(",")) if self.solve else ()

    @property
    def is_matching(self) -> bool:
        """Whether two parameters follow from two quantiles."""
        return len(self.unknowns) == 2

    @property
    def _holds_both(self) -> bool:
        return bool(self.solve)

    def complete(self, loaded: list[str], link: Mapping[str, str]) -> None:
        super().complete(loaded, link)
        self._reach_unknowns()
        try:
            self.validate()
        except ParameterError as error:
            self.note(error)
            self.solve = ""
        self._arrange_bounds()

    def validate(self) -> None:
        if not set(self.unknowns) <= self.given.values.keys():
            raise ParameterError("solve", self.solve, f"among {listed(self.given.values) or 'the parameters'}")
        if self.is_matching and self.dist.discrete:
            raise ParameterError("solve", self.solve, "one parameter, since the distribution is discrete")
        for key in ("prob", "prob2") if self.solve else ():
            if (level := getattr(self, key)) is not None and not 0 < level.value < 1:
                raise ParameterError(key, float(level), "above 0 and below 1, to solve for a parameter")

    def _arrange_bounds(self) -> None:
        if self.solve:
            self._pose()
        else:
            self.prob2 = None
            super()._arrange_bounds()

    def _reach_unknowns(self) -> None:
        """One may belong to another of the family's sets of parameters, as the variance does."""
        if isinstance(self.given, Member) and not set(self.unknowns) <= self.given.values.keys():
            with suppress(ParameterError):
                self.take(Member.of(self.dist, form_for(type(self.dist), self.unknowns)))

    def _pose(self) -> None:
        """What is not given yet starts from the picture as it is."""
        if self.is_matching:
            self.region = "outside" if self.region == "outside" else "between"
            self.prob, self.x = self._quantile_pair(self.prob, self.x, "0.1", False)
            is_upper = self.region == "outside"
            self.prob2, self.x2 = self._quantile_pair(self.prob2, self.x2, "0.1" if is_upper else "0.9", is_upper)
            return
        self.prob2 = None
        if self.x is None:
            self.prob, region = self.level, self.chosen_region()
            self.x, self.x2 = self._shown(region.x), self._shown(region.x2)
        self._set_bounds(self.x, self.x2)
        if self.prob is None:
            self.prob = self._rounded_level(math.exp(self.chosen_region().chance(self.dist).log))

    def _quantile_pair(self, level: Level | None, x: float | None, default: str, upper: bool) -> tuple[Level, float]:
        d = self.dist
        if x is None:
            level = read_level("prob", default) if level is None else level
            return level, self._shown((d.isf if upper else d.ppf)(float(level)))
        return self._rounded_level((d.sf if upper else d.cdf)(x)) if level is None else level, x

    def _rounded_level(self, p: float) -> Level:
        rounded = float(f"{p:.{self.digits}g}")
        return read_level("prob", number_text(rounded)) if 1e-300 < rounded < 1 else DEFAULT_LEVEL[self.region]

    def question(self) -> Question | None:
        if not self.solve or self.prob is None or self.x is None:
            return None
        targets, given = [(self.prob.value, self.x)], self.given
        if self.prob2 is not None and self.x2 is not None:
            targets.append((1 - self.prob2.value if self.region == "outside" else self.prob2.value, self.x2))
        region = None if self.is_matching else self.chosen_region()
        return Question(given, given.without(self.unknowns), self.unknowns, region, tuple(targets))

    def take_solution(self, values: tuple[float, ...]) -> None:
        self.take(self.given.changed(dict(zip(self.unknowns, values, strict=True))))
        fitted = self._fitted_sliders()
        self.sliders = {**self.sliders, **{name: fitted[name] for name in self.unknowns}}

    def _solve_for(self, names: str) -> None:
        """Two quantiles have probabilities of their own, which are not a region's."""
        was_matching, self.solve = self.is_matching, names
        self._reach_unknowns()
        self.validate()
        if was_matching != self.is_matching:
            self.prob = self.prob2 = None
        self._arrange_bounds()

    def chosen_region(self) -> Region:
        if self.is_matching and self.x is not None and self.x2 is not None:
            return Region(self.region, min(self.x, self.x2), max(self.x, self.x2))
        return super().chosen_region()

    # Input

    def replaced(self) -> None:
        self._solve_for("")

    def assign_all(self, changes: Mapping[str, str]) -> None:
        """A value for the unknown ends the solving."""
        if changes.keys() & set(self.unknowns):
            self._solve_for("")
        super().assign_all(changes)

    def assign(self, key: str, text: str) -> None:
        if key == "solve":
            self._solve_for(read_unknowns(key, text))
            return
        super().assign(key, text)
        if key == "dist":
            self.prob = None if self.solve else self.prob
            self.solve, self.prob2 = "", None
        elif key == "form":
            self._solve_for("")
        elif key == "prob2" and self.x is not None:
            self._arrange_bounds()

    def place_bound(self, second: bool, value: float) -> None:
        if self.is_matching:
            self.forget_rejections(*CALCULATOR_BOXES)
            setattr(self, "x2" if second else "x", value)
        else:
            super().place_bound(second, value)

    # From Python

    def adopt(self, changes: Mapping[str, Any]) -> None:
        """The unknown comes first, so that x and prob that are given with it both hold."""
        if "solve" in changes:
            self.solve = ""
            super().adopt({key: each for key, each in changes.items() if key != "solve"})
            self._solve_for(read_unknowns("solve", self.link_for({"solve": changes["solve"]}).get("solve", "")))
            self.set_all({key: self.checked(key, *each) for key, each in self._calculator_part(changes).items()})
            self.validate()
        else:
            super().adopt(changes)
        self._arrange_bounds()
        self._solve_at_once()

    def start_with(self, values: Mapping[str, Any]) -> None:
        super().start_with(values)
        self._solve_at_once()

    def _solve_at_once(self) -> None:
        """A program reads the answer in its next line, before any frame is made."""
        question = self.question()
        if question and (found := question.solutions().values):
            self.take_solution(found[0])

    def _calculator_part(self, changes: Mapping[str, Any]) -> dict[str, tuple[Any, str | None]]:
        given = {key: changes[key] for key in ("x", "x2", "prob", "prob2") if key in changes}
        return {key: (value, self.link_for(given).get(key)) for key, value in given.items()}
