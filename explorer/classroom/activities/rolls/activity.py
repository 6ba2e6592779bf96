"""A student gives the faces of real dice, or has them rolled."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from markupsafe import Markup

from explorer.classroom.activities.answers import chosen, csv_file
from explorer.classroom.activities.rolls.task import MOST_DICE, Task
from explorer.classroom.activities.rolls.view import RollsBoard
from explorer.classroom.activity import Activity, Answer, Setup
from explorer.page.templates import TEMPLATES
from explorer.page.view import File, View
from explorer.pages.dice import tables
from explorer.pages.dice.state import DiceState
from explorer.text.parsing import InputError


@cache
def _picture(face: int, sides: int, group: int | None = None) -> Markup:
    return Markup(vars(TEMPLATES.get_template("dice/die.html").module)["die"](face, sides, group))


class Rolls(Activity):
    name, title, board = "rolls", "Dice", RollsBoard

    # For the templates.
    most_dice, task, picture = MOST_DICE, Task, staticmethod(_picture)

    def prepare(self, view: View[Any], options: Mapping[str, str]) -> Setup:
        task, state = Task(), view.state
        if isinstance(state, DiceState):
            task = Task(state.dice, state.sides, "" if state.throw.is_fair else state.text("weights"), state.by)
        if options.get("dice"):
            task = task._replace(dice=chosen(options, "dice", MOST_DICE, f"Choose from 1 to {MOST_DICE} dice."))
        if task.dice > MOST_DICE:
            raise InputError(f"{task.dice} dice are too many to enter on a phone. Choose {MOST_DICE} or fewer.")
        return task._asdict()

    def read(self, setup: Setup, given: Mapping[str, str], seed: int) -> Answer:
        task = Task(**setup)
        if given.get("how") == "roll":
            return tuple(map(float, task.throw.roll(1, seed).last))
        faces = [
            chosen(given, f"die{die}", task.sides, f"Choose the face of die {die}, from 1 to {task.sides}.")
            for die in range(1, task.dice + 1)
        ]
        for face in faces:
            if not task.throw.weights[face - 1]:
                raise InputError(f"These dice are loaded so that they never show {face}.")
        return tuple(map(float, faces))

    def pictures(self, task: Task, answer: Answer) -> Markup:
        faces = tables.grouped(tuple(map(int, answer)))
        return Markup("".join(_picture(face, task.sides, group) for face, group in faces))

    def label(self, setup: Setup, answer: Answer) -> str:
        return " ".join(str(int(face)) for face in answer)

    def table(self, setup: Setup, answers: tuple[Answer, ...]) -> File:
        rows = ((face, f"throw {throw}") for throw, faces in enumerate(answers, 1) for face in faces)
        return csv_file("dice", ("face", "group"), rows)

    def fit_link(self, setup: Setup) -> dict[str, str]:
        fair = {"dist": "discrete_uniform", "hold": f"low:1,high:{Task(**setup).sides}"}
        return {"data": "own", "column": "1", "counts": "0"} | fair


ACTIVITY = Rolls()
