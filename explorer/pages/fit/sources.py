"""Where a table comes from: the classics that are shipped, or what a visitor sends."""

import gzip
import io
import pickle
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.inference.comparisons import Summary
from explorer.assets import ROOT
from explorer.caching import shared_cache
from explorer.page.bulk import Bulk
from explorer.reading import Column, Doubt, ReadError, Table, read
from explorer.reading.profiles import Profile, profiles_of

OWN = "own"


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
    profiles: tuple[Profile, ...] = field(compare=False)
    first_rows: tuple[tuple[int, tuple[str, ...]], ...] = field(compare=False)
    """Each with its line."""
    rows: int = field(compare=False)
    description: str = field(compare=False)
    skipped: tuple[str, ...] = field(compare=False)
    sheets: tuple[str, ...] = field(compare=False)
    doubts: tuple[Doubt, ...] = field(compare=False)
    asks_encoding: bool = field(compare=False)
    packed: Bulk = field(compare=False, repr=False)

    @classmethod
    def of(cls, token: str, table: Table) -> "Source":
        cells = list(zip(*(each.first_cells for each in table.columns), strict=False))
        return cls(
            token,
            profiles_of(table),
            tuple(zip(table.lines[: len(cells)].tolist(), cells, strict=True)),
            table.lines.size,
            table.description,
            table.skipped,
            table.sheets,
            table.doubts,
            table.asks_encoding,
            Bulk(_packed(table)),
        )

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.profiles)

    @cached_property
    def numeric(self) -> frozenset[int]:
        """The places of the columns of numbers, from 1."""
        return frozenset(each.place for each in self.profiles if each.has_numbers)

    @cached_property
    def fittable(self) -> frozenset[int]:
        """With the columns of classes."""
        return self.numeric | {each.place for each in self.profiles if each.ranges}

    @cached_property
    def marks(self) -> dict[int, tuple[str, ...]]:
        """The values of the columns that have few enough to mark events."""
        return {
            each.place: each.levels
            for each in self.profiles
            if 0 < len(each.levels) < each.size and len(self.profiles) > 1
        }

    def opened(self) -> Table:
        with gzip.open(io.BytesIO(self.packed.content)) as stream:
            table: Table = pickle.load(stream)
        return table


def _packed(table: Table) -> bytes:
    """As a stream, so that there is never a second copy of the columns."""
    packed = io.BytesIO()
    with gzip.open(packed, "wb", compresslevel=1) as stream:
        pickle.dump(table, stream, protocol=5)
    return packed.getvalue()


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
    bulk: Bulk = field(compare=False, repr=False)

    @property
    def content(self) -> bytes:
        """For jobs only."""
        return self.bulk.content


class Options(NamedTuple):
    """How a file is to be read, by the keys of a link."""

    separator: str = "auto"
    decimal: str = "auto"
    sheet: int | None = None
    """From 1."""
    encoding: str = "auto"
    skip: int | None = None


def read_upload(upload: Upload, options: Options) -> Source | ReadError:
    separator, decimal, sheet, encoding, skip = options
    try:
        table = read(
            upload.content,
            separator=separator,
            decimal=decimal,
            sheet=sheet and sheet - 1,
            encoding=encoding,
            skip=skip,
        )
    except ReadError as error:
        return ReadError(str(error))  # Without the traceback, which holds on to the parsed file.
    return Source.of(f"{upload.token} {options}", table)
