"""What a page says beside a formula."""

import math

from engine import Distribution
from engine.expressions import constants
from engine.operations import calls
from engine.operations.reading import read
from explorer.text import formatting, tables

FAR_TAIL = 1e-12


def _condition(text: str) -> str:
    """Of a truncation. For a count it matters that the ends are kept."""
    root = read(text).bare
    given = calls.operation_arguments(root) if root.name == "truncate" else {}
    ends = {name: given[name] for name in ("low", "high") if name in given}
    low, high = (
        formatting.shortened_formula(ends[name].source)
        if name in ends and not constants.infinite_sign(ends[name])
        else ""
        for name in ("low", "high")
    )
    if low and high:
        return f"{low} ≤ X ≤ {high}"
    return f"X ≥ {low}" if low else f"X ≤ {high}" if high else ""


def on_formula(text: str, d: Distribution, digits: int) -> list[str]:
    remarks = []
    if condition := _condition(text):
        remarks.append(f"This is X, given that {condition}.")
    if known := getattr(d, "closed_form", None):
        remarks.append(f"This is exactly {formatting.name_with_values(known)}.")
    if (constant := getattr(d, "constant", None)) is not None:
        remarks.append(
            f"The constant that makes the area 1 is c = {formatting.number(constant, min(digits, d.digits()))}."
        )
    if (total := tables.total_weight(text)) is not None and not math.isclose(total, 1, rel_tol=1e-12):
        remarks.append(f"The weights add up to {formatting.number(float(total))}, so each is divided by that.")
    if (least := d.digits(FAR_TAIL)) < digits:
        bulk = d.digits()
        far = f", and {least} in a tail of 1e-12" if least < bulk else ""
        remarks.append(f"Only certain digits are shown: {bulk} in the middle{far}.")
    return remarks
