"""The text of a cell: on the page, in a CSV file and in LaTeX."""

import math
import re
from decimal import Context, Decimal

from engine.queries.regions import Chance
from explorer.pages.tables.kinds import DASH, Cell, Quantile
from explorer.text import formatting

MOST_NINES = 400
"""A number nearer to 1 than this many digits is written as 1 in a CSV file."""


def significant(cell: Cell, digits: int) -> str:
    """To this many significant digits. A count is in full."""
    if cell is None:
        return ""
    if isinstance(cell, Chance):
        return formatting.probability(cell, digits)
    if isinstance(cell, Quantile):
        return formatting.quantile(cell.d, cell.x, cell.inside, digits)
    if isinstance(cell, int):
        return str(cell)
    if isinstance(cell, Decimal) and cell.is_nan():
        return formatting.NOT_KNOWN
    if isinstance(cell, Decimal) and cell and abs(cell.adjusted()) > 300:
        return f"{cell:.{digits - 1}e}".replace("+", "")
    return formatting.number(float(cell), digits)


def to_places(chance: Chance, places: int) -> str:
    """As a book has it, but with a bound in place of a false 0 or 1."""
    if -math.inf in (chance.log, chance.log_complement):
        return "0" if chance.log == -math.inf else "1"
    unit = Decimal(1).scaleb(-places)
    # The last bits are dropped first, so that a tie such as 1/32 goes to the even digit and not by chance.
    rounded = Decimal(f"{math.exp(chance.log):.14g}").quantize(unit)
    if rounded == 0:
        return f"<{unit:f}"
    return f">{1 - unit:f}" if rounded == 1 else f"{rounded:f}"


def plain(text: str) -> str:
    """1 − 2.3e-17 written out, and the like."""
    if near := re.fullmatch(r"(\S+) ([−+]) ([-0-9.e]+)", text):
        gap = Decimal(near[3]).copy_sign(Decimal(1 if near[2] == "+" else -1))
        return str(Context(prec=MOST_NINES).add(Decimal(near[1]), gap if gap.adjusted() > -MOST_NINES else 0))
    return re.sub(r" − .*", "", text).replace("∞", "inf").replace(DASH, "")


def typeset(text: str) -> str:
    if text.startswith(("just", "not", DASH)):
        return text.replace(DASH, "---")
    text = re.sub(r"e(-?\d+)", r" \\times 10^{\1}", re.sub(r"(?<![\d.])1e(-?\d+)", r"10^{\1}", text))
    text = re.sub(r"\^\((.*)\)", r"^{\1}", text).replace("−", "-").replace("∞", r"\infty")
    return f"${text}$" if text else ""
