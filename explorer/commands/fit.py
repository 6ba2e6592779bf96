"""`ogive fit`: a maximum-likelihood fit to one column of a data file."""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from engine.experiments.samples import ChiSquareTest
from engine.inference.fitting.profile import profile
from explorer.commands.calc import assigned, strict_json, text_table
from explorer.reading import LARGEST_FILE, Column, Table, default_columns, read
from explorer.reading.notes import shown
from explorer.reading.workbook import sheet_names
from explorer.text import formatting
from explorer.text.answers import Row
from explorer.text.families import read_name
from explorer.text.fitting import FamilyFit, Figures, score
from explorer.text.parsing import InputError, read_in

MOST_LISTED = 12
CONDITIONS = """± is one standard error, and Δ ln L = ½ covers about 68%. They and p are large-sample approximations.
ln L and AIC only compare fits to the same data."""


@dataclass(frozen=True)
class Result:
    table: Table
    values: Column
    counts: Column | None
    fit: FamilyFit
    intervals: dict[str, tuple[float, float]]


def _content(path: str) -> bytes:
    """One byte more than the limit is enough for a refusal."""
    try:
        if path == "-":
            return sys.stdin.buffer.read(LARGEST_FILE + 1)
        with open(path, "rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read “{shown(path, 200)}”: {(error.strerror or 'unknown error').lower()}") from None


def _folded(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").split())


def _index(kind: str, wanted: str, names: Sequence[str]) -> int:
    """By its exact name, by its name in any case, or by its number from 1."""
    if wanted in names:
        return names.index(wanted)
    alike = [index for index, name in enumerate(names) if _folded(name) == _folded(wanted)]
    alike = alike or [index for index in range(len(names)) if str(index + 1) == wanted]
    if len(alike) == 1:
        return alike[0]
    listed = ", ".join(f"“{name}”" for name in names[:MOST_LISTED]) + " …" * (len(names) > MOST_LISTED)
    raise InputError(f"there is no {kind} “{shown(wanted)}”: the file has {listed or f'no {kind}s'}")


def _numeric(table: Table, wanted: str) -> Column:
    column = table.columns[_index("column", wanted, [each.name for each in table.columns])]
    if column.labels is not None:
        raise InputError(f"column “{column.name}” does not hold numbers")
    return column


def _columns(table: Table, options: argparse.Namespace) -> tuple[Column, Column | None]:
    usual_values, usual_counts = default_columns(table)
    values = table.columns[usual_values] if options.column is None else _numeric(table, options.column)
    if options.counts is None:
        counts = None if options.raw or usual_counts is None else table.columns[usual_counts]
        return values, None if counts is values else counts
    counts = _numeric(table, options.counts)
    if counts is values:
        others = [each for each in table.columns if each.labels is None and each is not counts]
        if options.column is not None or not others:
            raise InputError(f"column “{counts.name}” cannot hold both the values and their counts")
        values = others[0]
    return values, counts


def _fit(options: argparse.Namespace) -> Result:
    named = read_name("dist", options.dist).taking(each.partition("=")[0] for each in options.fix)
    given = {each.name: read_in(each.name, text, each.domain) for each, text in assigned(named.family, options.fix)}
    held = {**named.case.fixed, **given}
    content = _content(options.file)
    sheet = None if options.sheet is None else _index("sheet", options.sheet, sheet_names(content))
    table = read(content, separator=options.separator, decimal=options.decimal, sheet=sheet)
    values, counts = _columns(table, options)
    fit = FamilyFit.of(named, [each.values for each in (values, counts) if each], held)
    intervals = {name: profile(fit.found, name).interval for name in fit.found.errors}
    return Result(table, values, counts, fit, intervals)


def _record(result: Result) -> dict[str, Any]:
    found, tests = result.fit.found, result.fit.goodness._asdict()
    return {
        "read": result.table.description,
        "skipped": list(result.table.skipped),
        "column": result.values.name,
        "counts": result.counts.name if result.counts else None,
        "observations": result.fit.data.size,
        "distribution": found.d.id,
        "parameters": dict(found.d.values),
        "fitted": list(found.fitted),
        "errors": found.errors,
        "intervals": {name: list(ends) for name, ends in result.intervals.items()},
        "remarks": dict(found.remarks),
        "warning": found.warning or None,
        "log_likelihood": found.log_likelihood,
        "aic": found.aic,
        **{name: None if test is None else test._asdict() for name, test in tests.items()},
    }


def _parameter_row(result: Result, name: str) -> Row:
    value, error = result.fit.parameter(name, formatting.DIGITS)
    if name not in result.intervals:
        return Row(name, value, error)
    return Row(name, f"{value} {error}", f"Δ ln L = ½: {result.fit.interval(name, result.intervals[name])}")


def _test_row(label: str, test: ChiSquareTest | None) -> Row:
    if test is None:
        return Row(label, "none", "too few cells to leave a degree of freedom")
    chi2, df, p = Figures.of(test, formatting.DIGITS)
    return Row(label, chi2, f"df = {df}, p = {p}")


def _report(result: Result) -> str:
    found, goodness = result.fit.found, result.fit.goodness
    source = [Row("Read", result.table.description), Row("Values", f"column “{result.values.name}”")]
    if result.counts:
        source.append(Row("Counts", f"column “{result.counts.name}”"))
    source.append(Row("Observations", str(result.fit.data.size)))
    quality = [
        Row("ln L", score(found.log_likelihood)),
        Row("AIC", score(found.aic)),
        _test_row("Pearson's χ²", goodness.pearson),
        _test_row("Likelihood χ²", goodness.likelihood),
    ]
    sections = [
        text_table("Data", source),
        "\n  ".join(["Skipped", *result.table.skipped]) if result.table.skipped else "",
        text_table(f"Estimates for {found.d.id}", [_parameter_row(result, name) for name in found.d.values]),
        found.warning,
        text_table("Goodness of fit", quality),
        CONDITIONS,
    ]
    return "\n\n".join(filter(None, sections))


def run(options: argparse.Namespace) -> str:
    result = _fit(options)
    return json.dumps(strict_json(_record(result)), indent=2, allow_nan=False) if options.json else _report(result)
