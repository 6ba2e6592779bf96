"""`ogive calc` and `ogive list`: the calculator without the app."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

from engine import Discrete, Distribution, Parameter
from engine.parameters import number_text
from engine.queries.regions import at_most, quantiles
from explorer.text import answers, formatting
from explorer.text.answers import Row
from explorer.text.families import by_group, read_name
from explorer.text.parsing import InputError, Level, read_level, read_number


def assigned(family: type[Distribution], assignments: Sequence[str]) -> Iterator[tuple[Parameter, str]]:
    """Each NAME=VALUE as the parameter that it names, and the value's text."""
    parameters, seen = {each.name: each for each in family.parameters}, set()
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or key not in parameters:
            raise InputError(f"“{assignment}” is not understood: {family.id} takes {'=… '.join(parameters)}=…")
        if key in seen:
            raise InputError(f"{key} is given twice")
        seen.add(key)
        yield parameters[key], text


def read_distribution(name: str, assignments: Sequence[str]) -> Distribution:
    named = read_name("distribution", name).taking(each.partition("=")[0] for each in assignments)
    given = {p.name: read_number(p.name, text, str(p.domain)) for p, text in assigned(named.family, assignments)}
    return named.member(**given)


def calc(d: Distribution, xs: Sequence[str], ps: Sequence[str], digits: int, as_json: bool) -> str:
    """Tails at each x and quantiles at each p; with neither, the moments."""
    points = [float(x) if x.lstrip("+-") == "inf" else read_number("x", x) for x in xs]
    levels = [read_level("p", p) for p in ps]
    if as_json:
        return json.dumps(strict_json(_record(d, points, levels)), indent=2)
    heading = f"{d.id} {_assignments(d)}"
    sections = [text_table(f"x = {number_text(x)}", answers.point_rows(d, x, digits)) for x in points]
    for level in levels:
        lower, upper = (
            formatting.quantile(d, x, 0 < level.value < 1, digits) for x in quantiles(d, [level.value, 1 - level.value])
        )
        labels = ("Least x with P(X ≤ x) ≥ p", "Least x with P(X > x) ≤ p")
        rows = map(Row, labels if d.discrete else ("x with P(X ≤ x) = p", "x with P(X > x) = p"), (lower, upper))
        sections.append(text_table(f"p = {level.text}", [*rows, *answers.randomised_rows(d, level, digits)]))
    if not sections:
        sections.append(text_table("Summary", list(answers.summary_rows(d, digits).values())))
    return "\n\n".join([heading, *sections])


def text_table(heading: str, rows: list[Row]) -> str:
    labels, values = (max(len(row[column]) for row in rows) for column in (0, 1))
    return "\n".join(
        [heading, *(f"  {row.label:{labels}}  {row.value:{values}}  {row.remark}".rstrip() for row in rows)]
    )


def _record(d: Distribution, points: list[float], levels: list[Level]) -> dict[str, Any]:
    def at_point(x: float) -> dict[str, float]:
        methods = ["pdf", "cdf", "sf", "logpdf", "logcdf", "logsf"]
        methods += ["abs_cdf", "abs_sf"] * isinstance(d, answers.TWO_SIDED)
        values = {name: getattr(d, name)(abs(x) if name.startswith("abs") else x) for name in methods}
        return {"x": x, **values, "sigma": at_most(d, x).complement().sigmas()}

    def at_level(level: Level) -> dict[str, Any]:
        p, (lower, upper) = float(level.value), quantiles(d, [level.value, 1 - level.value])
        record: dict[str, Any] = {"p": p, "ppf": lower, "isf": upper}
        if isinstance(d, Discrete):
            record |= {"left": d.left_quantile(p)._asdict(), "right": d.right_quantile(p)._asdict()}
        return record

    summary = {name: getattr(d, name)() for name in ("mean", "var", "std", "median", "mode", "skewness", "kurtosis")}
    return {
        "distribution": d.id,
        "parameters": d.values,
        "summary": summary,
        "points": [at_point(x) for x in points],
        "quantiles": [at_level(level) for level in levels],
    }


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
        family, values = named.family, named.member().values
        rows = [
            Row(f"{each.name}={number_text(values[each.name])}", f"{each.symbol}, {each.meaning}", str(each.domain))
            for each in family.parameters
        ]
        return text_table(f"{family.id}: {', '.join([family.title, *family.aliases])}", rows)
    return "\n\n".join(
        text_table(group, [Row(each.id, _assignments(each()), ", ".join(each.aliases)) for each in families])
        for group, families in by_group().items()
    )


def _assignments(d: Distribution) -> str:
    return " ".join(f"{name}={number_text(value)}" for name, value in d.values.items())
