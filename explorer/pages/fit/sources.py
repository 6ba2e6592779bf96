"""Where a table comes from: the classics that are shipped, or what a visitor sends."""

import base64
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.inference.comparisons import Summary
from explorer.assets import ROOT
from explorer.reading import Column, ReadError, Table, read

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


@cache
def classic(name: str) -> Table:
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


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    content: bytes

    @classmethod
    def of(cls, message: str) -> "Upload":
        """From what upload.js sends: the content in base 64, a space, and the name."""
        content, _, name = message.partition(" ")
        return cls(name[:80], base64.b64decode(content))


class Reading(NamedTuple):
    upload: Upload
    separator: str
    decimal: str
    sheet: int | None
    """From 1."""

    def table(self) -> Table | ReadError:
        sheet = self.sheet and self.sheet - 1
        try:
            return read(self.upload.content, separator=self.separator, decimal=self.decimal, sheet=sheet)
        except ReadError as error:
            return ReadError(str(error))  # Without the traceback, which holds on to the parsed file.
