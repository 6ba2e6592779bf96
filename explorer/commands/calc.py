"""`ogive calc` and `ogive list`: the calculator without the app."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from engine import Discrete, Distribution, NotOffered, Parameter, names, parse
from engine.families.t_based import TBased
from engine.forms import Form, forms_of
from engine.parameters import number_text
from engine.queries.precision import digits_at, is_exact
from engine.queries.regions import at_most, quantiles
from explorer.text import answers, formatting
from explorer.text.answers import Row
from explorer.text.families import by_group, read_name
from explorer.text.parsing import InputError, Level, read_level, read_number

SIGN_OF_FORMULA = re.compile(r"[(\[|*/^+~√]|^\s*[-−]| [-−] ")


def assigned(
    family: type[Distribution], assignments: Sequence[str], in_any_form: bool = False
) -> Iterator[tuple[Parameter, str]]:
    """Each NAME=VALUE as the parameter that it names, and the value's text."""
    forms = forms_of(family) if in_any_form else forms_of(family)[:1]
    parameters, seen = {each.name: each for form in reversed(forms) for each in form.parameters}, set()
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or key not in parameters:
            choices = ", or ".join(" ".join(f"{name}=…" for name in form.names) for form in forms)
            raise InputError(f"“{assignment}” is not understood: {family.id} takes {choices}")
        if key in seen:
            raise InputError(f"{key} is given twice")
        seen.add(key)
        yield parameters[key], text


def read_distribution(name: str, assignments: Sequence[str]) -> Distribution:
    """A family's name with values for it, or a formula. Some names have brackets or signs of their own."""
    if SIGN_OF_FORMULA.search(name) and not _is_name(name):
        d = parse(name)
        if assignments:
            raise InputError(
                f"“{assignments[0]}” is not understood: a formula holds its own values, within one pair of quotes"
            )
        return d
    named = read_name("distribution", name).taking(each.partition("=")[0] for each in assignments)
    given = {p.name: read_number(p.name, text, str(p.domain)) for p, text in assigned(named.family, assignments, True)}
    return named.member(**given)


def _is_name(text: str) -> bool:
    """A name is found without its punctuation, so -normal and exp(normal) must not be taken for one."""
    if not (named := names.find(text[: names.LONGEST_NAME])):
        return False
    written = (each.lower() for each in (named.family.title, *named.family.aliases))
    return text.strip().lower() in written


def calc(d: Distribution, xs: Sequence[str], ps: Sequence[str], digits: int, as_json: bool) -> str:
    """Tails at each x and quantiles at each p; with neither, the moments."""
    points = [float(x) if x.lstrip("+-") == "inf" else read_number("x", x) for x in xs]
    levels = [read_level("p", p) for p in ps]
    if as_json:
        return json.dumps(strict_json(_record(d, points, levels)), indent=2)
    sections = [text_table(f"x = {formatting.in_full(d, x)}", answers.point_rows(d, x, digits)) for x in points]
    for level in levels:
        found = quantiles(d, [level.value, 1 - level.value])
        lower, upper = (formatting.quantile_at(d, x, level.value, digits, as_bound=True) for x in found)
        labels = ("Least x with P(X ≤ x) ≥ p", "Least x with P(X > x) ≤ p")
        rows = map(Row, labels if d.discrete else ("x with P(X ≤ x) = p", "x with P(X > x) = p"), (lower, upper))
        sections.append(text_table(f"p = {level.text}", [*rows, *answers.randomised_rows(d, level, digits)]))
    if not sections:
        sections.append(text_table("Summary", list(answers.summary_rows(d, digits).values())))
    return "\n\n".join([_heading(d), *sections])


def _heading(d: Distribution) -> str:
    if d.parameters:
        return f"{d.id} {_assignments(d)}"
    same = getattr(d, "closed_form", None)
    return f"{d}, which is {_heading(same)}" if same else str(d)


def text_table(heading: str, rows: list[Row]) -> str:
    labels, values = (max(len(row[column]) for row in rows) for column in (0, 1))
    return "\n".join(
        [heading, *(f"  {row.label:{labels}}  {row.value:{values}}  {row.remark}".rstrip() for row in rows)]
    )


def _record(d: Distribution, points: list[float], levels: list[Level]) -> dict[str, Any]:
    def at_point(x: float) -> dict[str, Any]:
        methods = ["pdf", "cdf", "sf", "logpdf", "logcdf", "logsf"]
        methods += ["abs_cdf", "abs_sf"] * isinstance(d, TBased)
        values = {name: getattr(d, name)(abs(x) if name.startswith("abs") else x) for name in methods}
        chance = at_most(d, x)
        is_certain = min(chance.log, chance.log_complement) == values["logpdf"] == -math.inf
        digits = 0 if chance.is_lost else formatting.PROMISED_DIGITS if is_certain else formatting.digits_near(d, x)
        return {"x": x, **_known(d, values | {"sigma": chance.complement().sigmas()}, digits)}

    def at_level(level: Level) -> dict[str, Any]:
        p, (lower, upper) = float(level.value), quantiles(d, [level.value, 1 - level.value])
        record: dict[str, Any] = {"ppf": lower, "isf": upper}
        if isinstance(d, Discrete):
            record |= {"left": d.left_quantile(p)._asdict(), "right": d.right_quantile(p)._asdict()}
        return {"p": p, **_known(d, record, formatting.digits_of_level(d, level.value))}

    def summarised(name: str) -> float | None:
        try:
            return float(getattr(d, name)())
        except NotOffered:
            return None

    summary = {name: summarised(name) for name in ("mean", "var", "std", "median", "mode", "skewness", "kurtosis")}
    return {
        "distribution": d.id,
        **({} if d.parameters else {"formula": str(d)}),
        "parameters": d.values,
        "summary": _known(d, summary, digits_at(d, 0)),
        "points": [at_point(x) for x in points],
        "quantiles": [at_level(level) for level in levels],
    }


def _known(d: Distribution, values: dict[str, Any], digits: int) -> dict[str, Any]:
    """A formula's values come with the number of their digits that are right. With none, they are null."""
    return values if is_exact(d) else (values if digits else dict.fromkeys(values)) | {"digits": digits}


def strict_json(value: Any) -> Any:
    """JSON has no infinities and no NaN, so they become the strings that float() reads."""
    if isinstance(value, dict):
        return {key: strict_json(each) for key, each in value.items()}
    if isinstance(value, list):
        return [strict_json(each) for each in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def catalogue(name: str | None) -> str:
    """Every family with its defaults, or one family's parameters in full."""
    if name is not None:
        named = read_name("distribution", name)
        family, member = named.family, named.member()
        own, *others = forms_of(family)
        tables = [text_table(f"{family.id}: {', '.join([family.title, *family.aliases])}", _rows(own, member))]
        return "\n\n".join([*tables, *(text_table(f"Or by {form.label}", _rows(form, None)) for form in others)])
    return "\n\n".join(
        text_table(group, [Row(each.id, _assignments(each()), ", ".join(each.aliases)) for each in families])
        for group, families in by_group().items()
    )


def _rows(form: Form, member: Distribution | None) -> list[Row]:
    """With the values that each takes if it is left out."""
    values = {each.name: member.values[each.name] if member else each.default for each in form.parameters}
    return [
        Row(f"{each.name}={number_text(values[each.name])}", f"{each.symbol}, {each.meaning}", str(each.domain))
        for each in form.parameters
    ]


def _assignments(d: Distribution) -> str:
    return " ".join(f"{name}={number_text(value)}" for name, value in (d._given or d.values).items())
