"""Where a table comes from: the classics that are shipped, or what a visitor sends."""

import pickle
import zlib
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.inference.comparisons import Summary
from explorer.assets import ROOT
from explorer.caching import shared_cache
from explorer.reading import Column, ReadError, Table, default_columns, read

OWN = "own"
LONGEST_NAME = 200
"""The characters of a header that are searched for a hint of what its column is."""


class Classic(NamedTuple):
    title: str
    file: str
    about: str
    credit: str
    dist: str
    hold: tuple[tuple[str, float], ...] = ()


_MORLEY = "A. A. Michelson (1879), as in R’s morley data"
CLASSICS = {
    "horse_kicks": Classic(
        "Deaths by horse kick",
        "horse-kicks.csv",
        "Deaths in a Prussian army corps in a year.",
        "L. von Bortkiewicz (1898), as in R’s vcd package",
        "poisson",
    ),
    "federalist": Classic(
        "“May” in the Federalist Papers",
        "federalist-may.csv",
        "Uses of the word in a block of text.",
        "F. Mosteller and D. Wallace, as in R’s vcd package",
        "negative_binomial",
    ),
    "weldon": Classic(
        "Weldon’s dice",
        "weldon-dice.csv",
        "Fives and sixes among 12 dice. The last row, 10 or more, is taken as 10.",
        "W. F. R. Weldon (1894), as in R’s vcd package",
        "binomial",
        (("n", 12),),
    ),
    "michelson": Classic(
        "Michelson’s speed of light", "michelson-1879.csv", "Five experiments of 20 runs.", _MORLEY, "normal"
    ),
    "michelson_means": Classic(
        "Michelson’s five means",
        "michelson-1879.csv",
        "The mean of each experiment, with its standard error.",
        _MORLEY,
        "normal",
    ),
}


@dataclass(frozen=True)
class Source:
    """What the page itself needs to know of a table, and the table packed, for the helper processes to open.

    A million values or labels then travel as one block of bytes, and two sources are compared by their tokens alone.
    """

    token: str
    names: tuple[str, ...] = field(compare=False)
    numeric: frozenset[int] = field(compare=False)
    """The places of the columns of numbers, from 1."""
    suggested: tuple[int, int | None] = field(compare=False)
    """What `default_columns` gives."""
    rows: int = field(compare=False)
    description: str = field(compare=False)
    skipped: tuple[str, ...] = field(compare=False)
    sheets: tuple[str, ...] = field(compare=False)
    packed: bytes = field(compare=False, repr=False)

    @classmethod
    def of(cls, token: str, table: Table) -> "Source":
        return cls(
            token,
            tuple(each.name[:LONGEST_NAME] for each in table.columns),
            frozenset(place for place, each in enumerate(table.columns, 1) if each.labels is None),
            default_columns(table),
            table.lines.size,
            table.description,
            table.skipped,
            table.sheets,
            zlib.compress(pickle.dumps(table), level=1),
        )

    def opened(self) -> Table:
        table: Table = pickle.loads(zlib.decompress(self.packed))
        return table


@shared_cache
def classic(name: str) -> Source:
    return Source.of(name, _classic_table(name))


def _classic_table(name: str) -> Table:
    table = read((ROOT / "data" / CLASSICS[name].file).read_bytes())
    speed, five = table.columns[0], np.arange(1.0, 6)
    if name == "michelson":
        return replace(table, columns=(speed, Column("experiment", five.repeat(20), None)))
    if name == "michelson_means":
        experiments = [Summary.of(runs) for runs in speed.values.reshape(5, 20)]
        means, errors = np.array([(each.mean, each.error) for each in experiments]).T
        columns = {"experiment": five, speed.name: means, "error": errors}
        return replace(table, columns=tuple(Column(*each, None) for each in columns.items()), lines=table.lines[::20])
    return table


@dataclass(frozen=True)
class Upload:
    token: str
    """Unique, so that the content need never be compared."""
    name: str
    content: bytes = field(compare=False, repr=False)


def read_upload(upload: Upload, separator: str, decimal: str, sheet: int | None) -> Source | ReadError:
    """The sheet counts from 1."""
    try:
        table = read(upload.content, separator=separator, decimal=decimal, sheet=sheet and sheet - 1)
    except ReadError as error:
        return ReadError(str(error))  # Without the traceback, which holds on to the parsed file.
    return Source.of(f"{upload.token} {separator} {decimal} {sheet}", table)
