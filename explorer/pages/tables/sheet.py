"""A computed table, and its text for the page, for CSV and for LaTeX."""

import csv
import io
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from string import Template
from typing import NamedTuple

from engine.queries.regions import Chance
from explorer.pages.tables.catalogue import kind_of
from explorer.pages.tables.cells import plain, significant, to_places, typeset
from explorer.pages.tables.headings import Heading, aligned
from explorer.pages.tables.kinds import Cell, Edge, Kind, Settings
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


class Recipe(NamedTuple):
    table: str
    function: str
    row_edge: Edge
    column_edge: Edge
    rows: tuple[Heading, ...]
    columns: tuple[Heading, ...]
    settings: Settings

    @property
    def kind(self) -> Kind:
        return kind_of(self.table, self.function)


@dataclass(frozen=True)
class Sheet:
    recipe: Recipe
    cells: Sequence[Sequence[Cell]]

    @classmethod
    def of(cls, recipe: Recipe) -> "Sheet":
        return cls(recipe, recipe.kind.cells(recipe.rows, recipe.columns, recipe.settings))

    @property
    def kind(self) -> Kind:
        return self.recipe.kind

    @property
    def title(self) -> str:
        return self.kind.title.replace(" of any family", f": {self.recipe.settings.dist.title}")

    @property
    def caption(self) -> str:
        alpha, trials, d, vary, arguments = self.recipe.settings
        held = [
            f"{each.symbol} = {formatting.number(d.values[each.name], 9)}" for each in d.parameters if each.name != vary
        ]
        dist = ", ".join(held) or f"each {d.parameters[0].symbol}"
        symbols = self.kind.fixed.symbol.split() if self.kind.fixed else []
        fixed = " and ".join(f"{symbol} = {each.text}" for symbol, each in zip(symbols, arguments, strict=True))
        return self.kind.caption.format(alpha=Heading(alpha).text, trials=trials, dist=dist, fixed=fixed)

    def _texts(self, headings: Sequence[Heading]) -> list[str]:
        return aligned(headings) if self.kind.is_split else [each.text for each in headings]

    @property
    def column_texts(self) -> list[str]:
        return self._texts(self.recipe.columns) * max(len(self.kind.halves), 1)

    def _text(self, cell: Cell, digits: int, tails: bool) -> str:
        if isinstance(cell, Chance) and self.kind.is_cumulative and not tails:
            return to_places(cell, digits)
        return significant(cell, digits) or self.kind.missing

    def lines(self, digits: int, tails: bool) -> list[list[str]]:
        """Each row's heading, and then its cells. With `tails`, a cumulative table too has significant digits."""
        rows = zip(self._texts(self.recipe.rows), self.cells, strict=True)
        return [[heading, *(self._text(cell, digits, tails) for cell in cells)] for heading, cells in rows]

    def csv(self, digits: int) -> str:
        """Plain ASCII, with numbers as a spreadsheet reads them. No text of the user's gets in."""
        kind, vary = self.kind, self.recipe.settings.vary
        prefixes = [f"{half} " for half in kind.halves for _ in self.recipe.columns] or [""] * len(self.column_texts)
        corner = {"rows": vary, "columns": f"x \\ {vary}", "": self.recipe.row_edge.meaning}[kind.varies]
        header = [corner, *(prefix + plain(text) for prefix, text in zip(prefixes, self.column_texts, strict=True))]
        file = io.StringIO()
        csv.writer(file).writerows([header, *([plain(text) for text in line] for line in self.lines(digits, True))])
        return file.getvalue()

    def latex(self, digits: int, tails: bool = False) -> str:
        """Tabulars that need no package, cut so that each fits a page of a plain article."""
        edges = self.recipe.row_edge.latex, self.recipe.column_edge.latex
        corner = "$" + r" \backslash ".join(filter(None, edges)) + "$"
        halves = ["", *(half for half in self.kind.halves for _ in self.recipe.columns)]
        head = [halves] * bool(self.kind.halves) + [[corner, *map(typeset, self.column_texts)]]
        lines = self.lines(digits, tails)
        body = [[typeset(text) for text in line] for line in lines]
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
