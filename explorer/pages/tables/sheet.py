"""A computed table, and its text for the page, for CSV and for LaTeX."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from string import Template
from typing import NamedTuple

from engine import Distribution
from engine.queries.regions import Chance
from explorer.pages.tables.catalogue import KINDS, Cell, Edge, Kind, Settings
from explorer.pages.tables.headings import Heading
from explorer.text import formatting


def _command(letter: str) -> str:
    """LaTeX names a Greek letter as Unicode does, but for the spelling of lambda."""
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return "\\" + (name.title() if letter.isupper() else name.lower())


GREEK = {letter: _command(letter) for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"}
"""All that do not look like a Latin letter."""
_LATEX = {
    "≤": r"$\le$", "≥": r"$\ge$", ">": "$>$", "<": "$<$", "|": "$|$", "∞": r"$\infty$", "’": "'", "–": "--",
    "²": "$^2$", "₀": "$_0$", "₁": "$_1$", "₂": "$_2$", "−": "$-$",
} | {letter: f"${command}$" for letter, command in GREEK.items()}  # fmt: skip
_PIECE = Template(r"""\begin{center}\begin{minipage}{\linewidth}\centering\footnotesize\tabcolsep=4pt
$title\par\medskip
\begin{tabular}{r|$columns}
\hline
$head\hline
$body\hline
\end{tabular}
\end{minipage}\end{center}
""")
ROWS_ON_A_PAGE, CHARACTERS_ON_A_LINE = 50, 80
MOST_NINES = 400
"""A number nearer to 1 than this many digits is written as 1 in a CSV file."""


class Recipe(NamedTuple):
    table: str
    row_edge: Edge
    rows: tuple[Heading, ...]
    columns: tuple[Heading, ...]
    settings: Settings


@dataclass(frozen=True)
class Sheet:
    recipe: Recipe
    cells: list[Sequence[Cell]]

    @classmethod
    def of(cls, recipe: Recipe) -> "Sheet":
        return cls(recipe, [KINDS[recipe.table].row(row, recipe.columns, recipe.settings) for row in recipe.rows])

    @property
    def kind(self) -> Kind:
        return KINDS[self.recipe.table]

    @property
    def title(self) -> str:
        return f"Quantiles: {self.recipe.settings.dist.title}" if self.recipe.table == "family" else self.kind.title

    @property
    def caption(self) -> str:
        alpha, trials, d, vary = self.recipe.settings
        fixed = [
            f"{each.symbol} = {formatting.number(d.values[each.name], 9)}" for each in d.parameters if each.name != vary
        ]
        dist = ", ".join(fixed) or f"each {self.recipe.row_edge.symbol}"
        return self.kind.caption.format(alpha=Heading(alpha).text, trials=trials, dist=dist)

    @property
    def column_texts(self) -> list[str]:
        return [each.text for each in self.recipe.columns] * max(len(self.kind.halves), 1)

    def _text(self, d: Distribution | None, column: Heading, cell: Cell, digits: int) -> str:
        if cell is None:
            return ""
        if isinstance(cell, Chance):
            return formatting.probability(cell, digits)
        if d is not None:
            return formatting.quantile(d, cell, 0 < column.level < 1, digits)
        if self.recipe.table == "binomial_limits" and 0 < cell < 1:
            return formatting.probability(Chance(math.log(cell), math.log1p(-cell)), digits)
        return formatting.number(cell, digits)

    def _line(self, row: Heading, cells: Sequence[Cell], digits: int) -> list[str]:
        settings, columns = self.recipe.settings, self.recipe.columns * max(len(self.kind.halves), 1)
        d = settings.dist.replace(**{settings.vary: row.value}) if self.recipe.table == "family" else None
        return [row.text, *(self._text(d, column, cell, digits) for column, cell in zip(columns, cells, strict=True))]

    def lines(self, digits: int) -> list[list[str]]:
        """Each row's heading, and then its cells."""
        return [self._line(row, cells, digits) for row, cells in zip(self.recipe.rows, self.cells, strict=True)]

    def csv(self, digits: int) -> str:
        """Plain ASCII, with numbers as a spreadsheet reads them. No text of the user's gets in."""
        prefixes = [f"{half} " for half in self.kind.halves for _ in self.recipe.columns] or [""] * len(
            self.column_texts
        )
        corner = self.recipe.settings.vary if self.recipe.table == "family" else self.recipe.row_edge.meaning
        header = [corner, *(prefix + _plain(text) for prefix, text in zip(prefixes, self.column_texts, strict=True))]
        file = io.StringIO()
        csv.writer(file).writerows([header, *([_plain(text) for text in line] for line in self.lines(digits))])
        return file.getvalue()

    def latex(self, digits: int) -> str:
        """Tabulars that need no package, cut so that each fits a page of a plain article."""
        corner = rf"${self.recipe.row_edge.latex} \backslash {self.kind.columns.latex}$"
        halves = ["", *(half for half in self.kind.halves for _ in self.recipe.columns)]
        head = [halves] * bool(self.kind.halves) + [[corner, *map(_typeset, self.column_texts)]]
        lines = self.lines(digits)
        body = [[_typeset(text) for text in line] for line in lines]
        caption = f"{self.title}. {self.caption}".translate(str.maketrans(_LATEX)).replace("$$", "")
        pieces: list[str] = []
        for columns in _fitting([["", *self.column_texts], *lines]):
            for start in range(0, len(body), ROWS_ON_A_PAGE):
                top, rest = (
                    "".join(" & ".join(line[index] for index in (0, *columns)) + " \\\\\n" for line in part)
                    for part in (head, body[start : start + ROWS_ON_A_PAGE])
                )
                title = caption + " (continued)" * bool(pieces)
                pieces.append(_PIECE.substitute(title=title, columns="r" * len(columns), head=top, body=rest))
        return "\n".join(pieces)


def _fitting(lines: list[list[str]]) -> list[list[int]]:
    """The columns after the first, in runs that fit a line beside it."""
    first, *widths = (
        2 + max(len(text) + 4 * ("e" in text) + 2 * ("−" in text) for text in each) for each in zip(*lines, strict=True)
    )
    runs: list[list[int]] = []
    used = CHARACTERS_ON_A_LINE
    for index, width in enumerate(widths, 1):
        if used + width > CHARACTERS_ON_A_LINE:
            runs.append([])
            used = max(first, 6)
        runs[-1].append(index)
        used += width
    return runs


def _plain(text: str) -> str:
    """1 − 2.3e-17 written out, and the like."""
    if near := re.fullmatch(r"(\S+) ([−+]) ([-0-9.e]+)", text):
        gap = Decimal(near[3]).copy_sign(Decimal(1 if near[2] == "+" else -1))
        return str(Context(prec=MOST_NINES).add(Decimal(near[1]), gap if gap.adjusted() > -MOST_NINES else 0))
    return re.sub(r" − .*", "", text).replace("∞", "inf")


def _typeset(text: str) -> str:
    if text.startswith("just"):
        return text
    text = re.sub(r"e(-?\d+)", r" \\times 10^{\1}", re.sub(r"(?<![\d.])1e(-?\d+)", r"10^{\1}", text))
    text = re.sub(r"\^\((.*)\)", r"^{\1}", text).replace("−", "-").replace("∞", r"\infty")
    return f"${text}$" if text else ""
