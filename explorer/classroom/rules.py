"""What may happen to a class. A rule either raises InputError before it has written anything, or makes its change.

It runs on the latest record, and may be tried again on a later one.
"""

from typing import Any

from explorer.classroom import activities
from explorer.classroom.activity import Answer
from explorer.classroom.limits import MOST_MEMBERS, MOST_ROUNDS
from explorer.classroom.record import Data, Place, Record, Round
from explorer.text.parsing import InputError

OVER = "This round is over."


def _hides_result(each: Round | None) -> bool:
    return each is not None and activities.named(each.activity).hides_result


def is_guessing(each: Round | None) -> bool:
    """Whether its result is still a secret."""
    return each is not None and _hides_result(each) and not each.is_revealed


def _current(record: Record, number: int) -> Round:
    if number != record.settings.current or (found := record.round(number)) is None:
        raise InputError(OVER)
    return found


# A student's


def admit(record: Record, member: str) -> None:
    if member in record.members:
        return
    if not record.settings.is_door_open:
        raise InputError("The lecturer has shut the door of this class.")
    if len(record.members) >= MOST_MEMBERS:
        raise InputError(f"This class is full: it has {MOST_MEMBERS:,} members.")
    record.add_member(member)


def attempted(record: Record, number: int, attempt: int) -> Round:
    found = _current(record, number)
    if attempt != found.attempt:
        raise InputError("The lecturer has started this round afresh. Please answer again.")
    return found


def answer(record: Record, number: int, attempt: int, member: str, values: Answer) -> None:
    """One that was taken may come again after the round has closed, if its reply was lost."""
    if attempted(record, number, attempt).is_open:
        record.set_answer(number, member, values)
    elif record.answer(number, member) != values:
        raise InputError("This round is closed, so your answer was not taken.")


# The lecturer's


def move(record: Record, place: Place) -> None:
    """Nothing is stored of a place with data that the lecturer has not shown."""
    if place.data and place.data != record.data.key:
        place = record.place._replace(is_live=False, is_private=True)
    record.place = place


def show_data(record: Record, data: Data, place: Place) -> None:
    record.data, record.place = data, place


def withdraw_data(record: Record) -> None:
    record.data = Data()
    if record.place.data:
        record.place = Place(is_private=True)


def call_back(record: Record) -> None:
    record.adjust(calls=record.settings.calls + 1)


def veil(record: Record, is_veiled: bool) -> None:
    if is_guessing(record.round(record.settings.current)):
        raise InputError("The class is guessing. Reveal the truth, or end the round.")
    record.adjust(is_veiled=is_veiled)


def ask(record: Record, new: Round) -> None:
    if record.round_count >= MOST_ROUNDS:
        raise InputError(f"A class has at most {MOST_ROUNDS} rounds. Reset an earlier one, or start a new class.")
    record.set_round(record.round_count + 1, new)
    bring_up(record, record.round_count)


def bring_up(record: Record, number: int) -> None:
    """In place of the present round, which closes. 0 is for none."""
    if number and record.round(number) is None:
        raise InputError("There is no such round.")
    before = record.settings.current
    if before != number and (leaving := record.round(before)):
        record.set_round(before, leaving._replace(is_open=False))
    record.adjust(current=number)
    # Other rounds leave the results as the lecturer has set them.
    if any(_hides_result(record.round(each)) for each in (before, number)):
        record.adjust(is_veiled=is_guessing(record.round(number)))


def alter(record: Record, number: int, **changes: Any) -> None:
    record.set_round(number, _current(record, number)._replace(**changes))
    bring_up(record, number)


def reopen(record: Record, number: int) -> None:
    if _current(record, number).is_revealed:
        raise InputError("The truth is out. Reset the round to ask again.")
    alter(record, number, is_open=True)


def reveal(record: Record, number: int) -> None:
    """The hidden result, which closes the round."""
    alter(record, number, is_open=False, is_shown=True, is_revealed=True)


def reset(record: Record, number: int) -> None:
    before = _current(record, number)
    for member in record.answers(number):
        record.set_answer(number, member, None)
    is_shown = before.is_shown and not before.is_revealed
    alter(record, number, attempt=before.attempt + 1, is_open=True, is_shown=is_shown, is_revealed=False)


def remove(record: Record, number: int, member: str) -> None:
    _current(record, number)
    if record.answer(number, member) is not None:
        record.set_answer(number, member, None)
