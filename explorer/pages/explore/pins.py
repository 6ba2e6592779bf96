"""The pinned curves in a link: normal:0:1,student_t:5,max(normal(0, 1), 5)."""

from engine import Distribution, FormulaError, ParameterError
from engine.operations.reading import formula_text, restore_pluses
from engine.parameters import number_text
from explorer.page.given import parsed
from explorer.text.families import read_name
from explorer.text.parsing import read_number, refusal

MOST_PINS = 4
WANTED = f"is not allowed: it must be up to {MOST_PINS} curves such as normal:0:1,chi:3"


def _split(text: str) -> list[str]:
    """At the commas outside brackets."""
    pins, depth = [""], 0
    for letter in text:
        depth += (letter in "([") - (letter in ")]")
        if letter == "," and depth == 0:
            pins.append("")
        else:
            pins[-1] += letter
    return [pin for pin in pins if pin]


def _read_pin(name: str, pin: str, whole: str) -> Distribution:
    if "(" in pin and ":" not in pin:
        return parsed(restore_pluses(pin))
    family_name, *values = pin.split(":")
    family = read_name(name, family_name).taking_as_many_as(len(values)).family
    if len(values) != len(family.parameters):
        raise refusal(name, whole, WANTED)
    return family(*(read_number(name, value) for value in values))


def read_pins(name: str, text: str) -> tuple[Distribution, ...]:
    """Formulas, or families with their values in the declared order."""
    pins: list[Distribution] = []
    for pin in _split(text):
        if len(pins) == MOST_PINS:
            raise refusal(name, text, WANTED)
        try:
            pins.append(_read_pin(name, pin, text))
        except (ParameterError, FormulaError) as error:
            raise refusal(name, pin, f"cannot be drawn: {error}") from None
    return tuple(pins)


def _is_plain(pin: Distribution) -> bool:
    """Whether its own values say all of it."""
    return bool(pin.parameters) and not pin._given


def write_pins(pins: tuple[Distribution, ...]) -> str:
    return ",".join(
        ":".join([pin.id, *map(number_text, pin.values.values())]) if _is_plain(pin) else formula_text(pin)
        for pin in pins
    )
