"""What makes a distribution an immutable value."""

from abc import ABC, abstractmethod
from typing import Any, NoReturn


class Value(ABC):
    @property
    @abstractmethod
    def values(self) -> dict[str, Any]:
        """The parameters by name."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a distribution is immutable; make a new one instead")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a distribution is immutable")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self.values.items())})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.values == other.values

    def __hash__(self) -> int:
        return hash((type(self), *self.values.values()))
