"""A family's docstring: its own words, and then what its declarations say."""

import inspect
import math
import textwrap
from collections.abc import Sequence

from engine import supports
from engine.distribution import Distribution
from engine.forms import forms_of
from engine.parameters import Parameter, number_text
from engine.plain_formula import plain_lines


def parameter_lines(parameters: Sequence[Parameter]) -> list[str]:
    return [
        f"{each.name} ({each.symbol}): {each.meaning}; {each.domain}. The default is {number_text(each.default)}."
        for each in parameters
    ]


def _support(family: type[Distribution]) -> str:
    if family._support_text:
        return family._support_text
    words = ["whole numbers" if family.discrete else "real numbers"]
    for word, upper in (("from", False), ("up to", True)):
        end = supports.end_of(family, upper)
        if end is None:
            return f"{words[0]}, within bounds that depend on the parameters: see `support`"
        if isinstance(end, Parameter):
            words += [word, end.name]
        elif math.isfinite(end):
            words += [word, number_text(end)]
    return " ".join(words) if words[1:] else f"all {words[0]}"


def _example(family: type[Distribution]) -> list[str]:
    arguments = ", ".join(f"{each.name}={number_text(each.default)}" for each in family.parameters)
    return [
        ">>> import ogive",
        f">>> d = ogive.{family.__name__}({arguments})",
        ">>> x = d.ppf(0.95)  # the 95% quantile",
        ">>> beyond = d.sf(x)  # P(X > x)",
        ">>> draws = d.sample(1000, rng=1)",
    ]


def section(heading: str, lines: Sequence[str]) -> str:
    wrapped = (textwrap.fill(line, 100, initial_indent=" " * 4, subsequent_indent=" " * 8) for line in lines)
    return "\n".join([f"{heading}:", *wrapped])


def page(family: type[Distribution]) -> str:
    parts = [
        inspect.cleandoc(family.__doc__ or f"The {family.title} distribution."),
        section("Mass" if family.discrete else "Density", plain_lines(family.formula)),
        section("Parameters", parameter_lines(family.parameters)),
        *(section(f"Or by {form.label}", parameter_lines(form.parameters)) for form in forms_of(family)[1:]),
        section("Support", [_support(family)]),
    ]
    if names := [name for name in family.aliases if name not in family.special_cases]:
        parts.append(section("Also known by", [", ".join(names)]))
    return "\n\n".join([*parts, section("Example", _example(family))])
