"""All that is stored of a class. A change to these shapes needs a new VERSION, and a migration from the old one."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from explorer.classroom.activity import Answer, Setup

VERSION = 1


class Settings(NamedTuple):
    secret: str = ""
    """Its digest."""
    is_door_open: bool = True
    is_veiled: bool = False
    """Whether results are hidden on every screen."""
    calls: int = 0
    """How often the lecturer has called everyone back."""
    current: int = 0
    """The round on the projector, from 1, or 0 for none."""
    version: int = VERSION


class Place(NamedTuple):
    """Where the lecturer is."""

    route: str = ""
    query: str = ""
    is_live: bool = False
    """Whether a drag is under way."""
    data: str = ""
    """The key of the lecturer's own data, if the page shows them."""
    is_private: bool = False
    """Whether the lecturer has gone on from here to data that the class is not to see."""


class Data(NamedTuple):
    """The lecturer's own, shown to the class."""

    key: str = ""
    upload: str = ""
    """A file in base 64, a space, and its name. Empty if the link holds the data."""


class Round(NamedTuple):
    activity: str
    setup: Setup
    route: str
    query: str
    seed: str
    attempt: int = 1
    """One more after each reset."""
    is_open: bool = True
    is_shown: bool = True
    is_revealed: bool = False


class Record:
    """Values in groups. An entry's name is its group, a slash and its key, and its value is JSON."""

    def __init__(self, groups: Mapping[str, dict[str, Any]] | None = None) -> None:
        """The groups are copied only as they are written to, so a trial costs little."""
        self._groups = dict(groups or {})
        self._own: set[str] = set()
        self.written: dict[str, Any] = {}

    def copy(self) -> "Record":
        return Record(self._groups)

    def _group(self, name: str) -> Mapping[str, Any]:
        return self._groups.get(name, {})

    def put(self, name: str, value: Any) -> None:
        """None deletes."""
        group, _, key = name.partition("/")
        if group not in self._own:
            self._own.add(group)
            self._groups[group] = dict(self._group(group))
        self.written[name] = value
        if value is None:
            self._groups[group].pop(key, None)
        else:
            self._groups[group][key] = value

    @property
    def has_ended(self) -> bool:
        return "ended" in self._group("class")

    def end(self) -> None:
        self.put("class/ended", True)

    @property
    def version(self) -> int:
        return int(self._group("class").get("settings", {}).get("version", VERSION))

    @property
    def settings(self) -> Settings:
        return Settings(**self._group("class").get("settings", {}))

    def adjust(self, **changes: Any) -> None:
        self.put("class/settings", self.settings._replace(**changes)._asdict())

    @property
    def place(self) -> Place:
        return Place(**self._group("class").get("place", {}))

    @place.setter
    def place(self, place: Place) -> None:
        self.put("class/place", place._asdict())

    @property
    def data(self) -> Data:
        return Data(**self._group("class").get("data", {}))

    @data.setter
    def data(self, data: Data) -> None:
        self.put("class/data", data._asdict())

    @property
    def members(self) -> Mapping[str, Any]:
        """By the digests of their tokens."""
        return self._group("members")

    def add_member(self, member: str) -> None:
        self.put(f"members/{member}", True)

    @property
    def round_count(self) -> int:
        return len(self._group("rounds"))

    def round(self, number: int) -> Round | None:
        fields = self._group("rounds").get(str(number))
        return Round(**fields) if fields else None

    def set_round(self, number: int, new: Round) -> None:
        self.put(f"rounds/{number}", new._asdict())

    def answer_count(self, number: int) -> int:
        return len(self._group(f"answers {number}"))

    def answers(self, number: int) -> dict[str, Answer]:
        """By member, in the order in which they were first given."""
        given = sorted(self._group(f"answers {number}").items(), key=lambda each: (each[1]["rank"], each[0]))
        return {member: tuple(entry["values"]) for member, entry in given}

    def answer(self, number: int, member: str) -> Answer | None:
        entry = self._group(f"answers {number}").get(member)
        return tuple(entry["values"]) if entry else None

    def set_answer(self, number: int, member: str, answer: Answer | None) -> None:
        rank = self._group(f"answers {number}").get(member, {}).get("rank", self.answer_count(number))
        self.put(f"answers {number}/{member}", None if answer is None else {"rank": rank, "values": list(answer)})
