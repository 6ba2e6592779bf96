"""`ogive fit`: a maximum-likelihood fit to one column of a data file."""

import argparse
import json
import sys
from collections.abc import Sequence

from explorer.commands import fit_model
from explorer.commands.calc import strict_json, text_table
from explorer.reading import LARGEST_FILE, Column, Table, default_columns, read
from explorer.reading.notes import shown
from explorer.reading.workbook import sheet_names
from explorer.text.answers import Row
from explorer.text.fitting import observations
from explorer.text.parsing import InputError

MOST_LISTED = 12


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


def run(options: argparse.Namespace) -> str:
    model = fit_model.Model.of(options)
    content = _content(options.file)
    sheet = None if options.sheet is None else _index("sheet", options.sheet, sheet_names(content))
    table = read(content, separator=options.separator, decimal=options.decimal, sheet=sheet)
    values, counts = _columns(table, options)
    data = observations([each.values for each in (values, counts) if each])
    result = model.fitted(data)
    if options.json:
        record = {"read": table.description, "skipped": list(table.skipped), "column": values.name}
        whole = {**record, "counts": counts.name if counts else None, **fit_model.record(result)}
        return json.dumps(strict_json(whole), indent=2, allow_nan=False)
    source = [Row("Read", table.description), Row("Values", f"column “{values.name}”")]
    if counts:
        source.append(Row("Counts", f"column “{counts.name}”"))
    source.append(Row("Observations", str(data.size)))
    skipped = ["\n  ".join(["Skipped", *table.skipped])] if table.skipped else []
    return "\n\n".join([text_table("Data", source), *skipped, *fit_model.report(result)])
