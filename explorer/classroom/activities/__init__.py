"""A folder for each activity. Its activity.py has one instance of `Activity`, named ACTIVITY."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from explorer.classroom.activity import Activity

ROOT = Path(__file__).parent
FOLDERS = ("guess", "birthdays", "rolls", "samples")
"""In the order in which they are offered."""


@cache
def named(name: str) -> "Activity":
    activity: Activity = import_module(f"{__name__}.{name}.activity").ACTIVITY
    return activity
