"""`ogive fit`: a maximum-likelihood fit to one column of a data file."""

import argparse
import codecs
import json
import shlex
import sys
from collections.abc import Sequence
from typing import NamedTuple

from engine.inference.fitting.data import FitError
from explorer.commands import fit_model
from explorer.commands.calc import strict_json, text_table
from explorer.reading import DECIMALS, ENCODINGS, LARGEST_FILE, SEPARATORS, Doubt, Table, read
from explorer.reading.choosing import Sample, choose_sample
from explorer.reading.notes import shown
from explorer.reading.observations import observations
from explorer.reading.profiles import Profile, profiles_of
from explorer.reading.workbook import sheet_names
from explorer.text.answers import Row
from explorer.text.parsing import InputError

MOST_LISTED = 12


def add_options(fit: argparse.ArgumentParser) -> None:
    fit.add_argument("--column", metavar="NAME", help="the column of values, by name or by number from 1")
    weights = fit.add_mutually_exclusive_group()
    weights.add_argument("--counts", metavar="NAME", help="the column that says how often each value occurs")
    weights.add_argument("--raw", action="store_true", help="each row is one observation, whatever the header says")
    fit.add_argument(
        "--upper", metavar="NAME", help="the column of the upper ends of intervals that begin at the values"
    )
    fit.add_argument("--event", metavar="COLUMN=VALUE", help="these rows are exact, and the others right-censored")
    fit.add_argument("--separator", choices=SEPARATORS, default="auto", help="between cells (default: %(default)s)")
    fit.add_argument("--decimal", choices=DECIMALS, default="auto", help="the decimal mark (default: %(default)s)")
    fit.add_argument(
        "--encoding", type=_encoding, default="auto", metavar="NAME", help=f"one of {', '.join(ENCODINGS)}"
    )
    fit.add_argument("--skip", type=int, metavar="N", help="pass over the first N lines")
    fit.add_argument("--sheet", metavar="NAME", help="by name or by number from 1 (default: the first with numbers)")


def _encoding(text: str) -> str:
    """Under the name that the reader knows, as windows-1251 for cp1251."""
    try:
        wanted = codecs.lookup(text).name
    except (LookupError, ValueError):
        return text
    return next((name for name in ENCODINGS if name != "auto" and codecs.lookup(name).name == wanted), text)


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


def _place(profiles: Sequence[Profile], wanted: str | None, takes_classes: bool = False) -> int | None:
    if wanted is None:
        return None
    column = profiles[_index("column", wanted, [each.name for each in profiles])]
    if not (column.has_numbers or (takes_classes and column.ranges)):
        raise InputError(f"column “{column.name}” does not hold numbers")
    return column.place


def _event(profiles: Sequence[Profile], text: str | None) -> tuple[int, str] | None:
    if text is None:
        return None
    name, equals, mark = text.rpartition("=")
    if not equals:
        raise InputError(
            f"--event takes a column and its value in the exact rows, such as status=1, not “{shown(text)}”"
        )
    return _index("column", name.strip(), [each.name for each in profiles]) + 1, mark


def _sample(profiles: Sequence[Profile], options: argparse.Namespace, event: int | None) -> Sample:
    column = _place(profiles, options.column, takes_classes=True)
    upper = 0 if options.upper == "0" else _place(profiles, options.upper)
    sample = choose_sample(profiles, column, 0 if options.raw else _place(profiles, options.counts), upper, event)
    for role, place in (("counts", sample.counts), ("upper ends", sample.upper), ("events", event)):
        if place == sample.column:
            raise InputError(
                f"column “{profiles[sample.column - 1].name}” cannot hold both the values and their {role}"
            )
    return sample


def _flags(settings: dict[str, int | str], profiles: Sequence[Profile]) -> str:
    """The options that make a switch."""
    words = []
    for key, value in settings.items():
        if key == "event":
            column = profiles[int(value) - 1]
            words += ["--event", f"{column.name}={shown(column.levels[int(settings['exact']) - 1], 100)}"]
        elif key == "upper" and not value:
            words += ["--upper", "0"]
        elif key in ("column", "counts", "upper"):
            words += [f"--{key}", profiles[int(value) - 1].name] if value else ["--raw"]
        elif key != "exact":
            words += [f"--{key}", str(value)]
    return shlex.join(words)


def _sentence(doubt: Doubt, profiles: Sequence[Profile]) -> str:
    others = " or ".join(_flags(each.settings, profiles) for each in doubt.switches)
    return f"{doubt.text} Otherwise use {others}." if others else doubt.text


class _Source(NamedTuple):
    """What the fit rests on, by the keys of the JSON."""

    read: str
    skipped: tuple[str, ...]
    doubts: list[str]
    column: str
    counts: str | None
    upper: str | None
    event: str | None

    @classmethod
    def of(cls, table: Table, profiles: Sequence[Profile], sample: Sample, event: tuple[int, str] | None) -> "_Source":
        names = {each.place: each.name for each in profiles}
        return cls(
            table.description,
            table.skipped,
            [_sentence(each, profiles) for each in table.doubts + sample.doubts],
            names[sample.column],
            names.get(sample.counts),
            names.get(sample.upper),
            f"{names[event[0]]}={shown(event[1])}" if event else None,
        )

    def sections(self, size: int) -> list[str]:
        columns = {"Values": self.column, "Upper ends": self.upper, "Counts": self.counts}
        rows = [Row("Read", self.read), *(Row(role, f"column “{name}”") for role, name in columns.items() if name)]
        if self.event:
            rows.append(Row("Exact rows", f"{self.event}; the others are right-censored"))
        skipped = ["\n  ".join(["Skipped", *self.skipped])] if self.skipped else []
        return [text_table("Data", [*rows, Row("Observations", str(size))]), *skipped]


def run(options: argparse.Namespace) -> str:
    model = fit_model.Model.of(options)
    content = _content(options.file)
    sheet = None if options.sheet is None else _index("sheet", options.sheet, sheet_names(content))
    table = read(
        content,
        separator=options.separator,
        decimal=options.decimal,
        sheet=sheet,
        encoding=options.encoding,
        skip=options.skip,
    )
    profiles = profiles_of(table)
    event = _event(profiles, options.event)
    sample = _sample(profiles, options, event[0] if event else None)
    source = _Source.of(table, profiles, sample, event)
    try:
        data = observations(table, sample.column, sample.counts, sample.upper, event)
        result = model.fitted(data)
    except FitError as error:
        # The wrong column may be the cause.
        raise FitError(" ".join([f"{error}.", *source.doubts]).removesuffix(".")) from None
    for doubt in source.doubts:
        print(f"ogive: doubt: {doubt}", file=sys.stderr)
    record = fit_model.record(result)
    if options.json:
        whole = source._asdict() | {"skipped": list(source.skipped)} | record
        return json.dumps(strict_json(whole), indent=2, allow_nan=False)
    return "\n\n".join([*source.sections(record["observations"]), *fit_model.report(result)])
