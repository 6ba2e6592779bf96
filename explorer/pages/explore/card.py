"""A family's card: its text from assets/cards/ID.toml, with the current values filled in.

In a card, `others`, `scipy` and `r` hold Jinja expressions in the parameters' names. They are the project's own text.
"""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

import jinja2
from markupsafe import Markup

import engine
from engine import Distribution
from engine.operations.known import plain
from engine.parameters import number_text
from engine.relations import relations_of
from explorer.assets import ROOT
from explorer.text import formatting
from explorer.text.answers import Row
from explorer.text.formula import typeset

TEXTS: dict[str, dict[str, Any]] = {
    name: {"note": "", "others": {}, "presets": {}, **text}
    for file in sorted((ROOT / "cards").glob("*.toml"))
    for name, text in tomllib.loads(file.read_text(encoding="utf-8")).items()
}

_EXPRESSIONS = jinja2.Environment(undefined=jinja2.StrictUndefined, finalize=number_text)
_EXPRESSIONS.globals.update(sqrt=math.sqrt, log=math.log, log1p=math.log1p, exp=math.exp, pi=math.pi)
_expression, _template = cache(_EXPRESSIONS.compile_expression), cache(_EXPRESSIONS.from_string)

SYNTAX = {
    "3 + 2*D": "shifted and scaled",
    "D1 + D2, D1 - D2": "sum, difference",
    "truncate(D, 0, inf)": "cut off",
    "mixture(0.3, D1, 0.7, D2)": "mixed",
    "sum(D, n), mean(D, n)": "of n draws",
    "min, max, order(D, k, n)": "sorted draws",
    "exp, log, abs, sqrt, D^2, 1/D": "transformed",
    "table([1, 2], [0.4, 0.6])": "values, weights",
    "density(x^2, 0, 2)": "your own",
}
"""For the card of a formula."""


def generating_formula(d: Distribution) -> Markup:
    """With the closed form, if the family's card has one."""
    member = plain(d)
    closed = TEXTS[member.id].get("pgf") if member.parameters else None
    return typeset("G(z)=E[z^X]=" + (closed or r"\sum_xP(X=x)\,z^x"), 14)


class Preset(NamedTuple):
    label: str
    link: dict[str, str]


@dataclass(frozen=True)
class Card:
    d: Distribution

    @property
    def text(self) -> dict[str, Any]:
        return TEXTS[self.d.id]

    @property
    def presets(self) -> list[Preset]:
        return [Preset(label, dict(parse_qsl(query))) for label, query in self.text["presets"].items()]

    @property
    def formulas(self) -> dict[str, Markup]:
        labels = {"support": "Support", "cdf": "cdf", "mean": "Mean", "variance": "Variance"}
        return {label: typeset(self.text[key], 15) for key, label in labels.items()}

    @property
    def relatives(self) -> list[type[Distribution]]:
        ends = {end for each in relations_of(self.d.id) for end in (each.source, each.target)}
        return [family for family in engine.FAMILIES.values() if family in ends and family is not type(self.d)]

    def others(self, digits: int) -> list[Row]:
        """The other usual parameters."""
        rows = []
        for label, expression in self.text["others"].items():
            try:
                result: Any = _expression(expression)(d=self.d, **self.d.values)
                value = formatting.number(float(result), digits)
            except (ArithmeticError, ValueError):
                value = "–"
            rows.append(Row(label, value))
        return rows

    def _filled(self, template: str) -> str:
        return _template(template).render(self.d.values)

    def snippets(self, x: float, p: float = 0.95) -> dict[str, str]:
        """Each gives the density or mass at x, the cdf there, and the quantile at p."""
        d, at = self.d, number_text(float(f"{x if math.isfinite(x) else 1:.9g}"))
        calls = f"print(d.{'pmf' if d.discrete else 'pdf'}({at}))\nprint(d.cdf({at}))\nprint(d.ppf({p!r}))"
        arguments = ", ".join(f"{name}={number_text(value)}" for name, value in d.values.items())
        if not d.parameters:
            return {"Ogive": f'import ogive\nd = ogive.parse("{d}")\n{calls}'}
        found = {"Ogive": f"import ogive\nd = ogive.{type(d).__name__}({arguments})\n{calls}"}
        if "scipy" in self.text:
            found["SciPy"] = f"from scipy import stats\nd = stats.{self._filled(self.text['scipy'])}\n{calls}"
        if "r" in self.text:
            # R counts failures from zero where this family counts trials.
            name, arguments, *start = map(self._filled, self.text["r"])
            less, more = (f" - {start[0]}", f" + {start[0]}") if start else ("", "")
            lines = (f"d{name}({at}{less}, {arguments})", f"p{name}({at}{less}, {arguments})")
            found["R"] = "\n".join([*lines, f"q{name}({p!r}, {arguments}){more}"])
        return found
