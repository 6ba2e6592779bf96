"""A table of values and weights as it is typed, or pasted from a spreadsheet, and the formula that stands for it."""

import re
from fractions import Fraction

from engine.expressions import constants
from engine.operations import calls
from engine.operations.reading import read
from engine.parameters import number_text
from explorer.text.parsing import InputError, read_exact, read_number

WANTED = "Write a value and its weight on each line"


def _cells(line: str, has_commas_between: bool) -> list[str]:
    separator = "[\t;|]" if re.search("[\t;|]", line) else "," if has_commas_between else ",?\\s+"
    return [cell.strip() for cell in re.split(separator, line.strip()) if cell.strip()]


def _is_number(cell: str) -> bool:
    """Or is meant to be one."""
    return bool(re.match(r"[-−+]?\s*[$€£]?\s*[.,]?[0-9¼-¾]", cell)) or _reads(cell)


def _reads(cell: str) -> bool:
    try:
        read_exact("", cell)
    except InputError:
        return False
    return True


def _rows(text: str) -> list[list[str]]:
    lines = [line for line in text.splitlines() if line.strip()]
    # In "1,0.5" and "x,p" a comma parts two cells. In "1 0,5" it is a decimal mark.
    has_commas_between = all("," in line and not re.search(r"[0-9][ \t;|]+[-−0-9]", line) for line in lines)
    return [_cells(line, has_commas_between) for line in lines]


def _pairs(rows: list[list[str]]) -> list[list[str]]:
    """From two columns or two rows, either of which may have labels."""
    if not any(map(_is_number, rows[0])):
        rows = rows[1:]
    if not rows:
        return []
    numbers = [row[next((i for i, cell in enumerate(row) if _is_number(cell)), len(row)) :] for row in rows]
    has_labels = all(len(left) < len(row) for left, row in zip(numbers, rows, strict=True))
    if len(rows) > 2 or not (has_labels or len(rows[0]) > 2):
        return rows
    if len(rows) == 2 and len(numbers[0]) != len(numbers[1]):
        raise InputError(f"The first row has {len(numbers[0])} values, but the second has {len(numbers[1])} weights")
    return [list(pair) for pair in zip(*numbers, strict=True)]


def _written(what: str, cell: str) -> str:
    """A fraction stays one."""
    cell = re.sub("[$€£]", "", cell)
    value, exact = read_number(what, cell, "a number"), read_exact(what, cell)
    return str(exact) if "/" in cell and exact.denominator < 10**9 else number_text(value)


def as_formula(text: str) -> str:
    """Values without weights are equally likely."""
    pairs = _pairs(rows) if (rows := _rows(text)) else []
    if not pairs:
        raise InputError(f"The table is empty. {WANTED}")
    for pair in pairs:
        if len(pair) != min(len(pairs[0]), 2):
            raise InputError(f"The line “{' '.join(pair)[:40]}” has {len(pair)} cell{'s' * (len(pair) != 1)}. {WANTED}")
    values = ", ".join(_written("The value", pair[0]) for pair in pairs)
    weights = ", ".join(_written("The weight", pair[1]) if pair[1:] else "1" for pair in pairs)
    return f"table([{values}], [{weights}])"


def as_rows(formula: str) -> str:
    """For a formula whose outermost operation is `table`."""
    lists = calls.operation_arguments(read(formula).bare)
    columns = [lists[name].children for name in ("values", "weights") if name in lists]
    return "\n".join("\t".join(node.source for node in row) for row in zip(*columns, strict=True))


def total_weight(formula: str) -> Fraction | float | None:
    """Of a table or a mixture. None for any other formula, and for a table without weights."""
    root = read(formula).bare
    given = calls.operation_arguments(root) if root.name in ("table", "mixture") else {}
    nodes = (
        given["weights"].children if "weights" in given else [each for name, each in given.items() if name[0] == "w"]
    )
    return sum(map(constants.value_of, nodes)) if nodes else None
