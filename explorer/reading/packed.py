"""A long list of small things, held in little memory.

A million rows take over 200 MB as tuples of strings, and under 10 MB as compressed blocks.
"""

import marshal
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar, overload

T = TypeVar("T")

BLOCK = 4096
"""The items in a block, or the sum of their sizes."""
LONG = 10_000
SMALL_BLOCK = 500


class _Blocks:
    def __init__(self) -> None:
        self.packed: list[tuple[bytes, bool]] = []
        """Each with whether it is compressed."""
        self.starts = [0]
        self._open: tuple[int, Sequence[Any]] = (-1, ())

    def add(self, items: Any) -> None:
        block = marshal.dumps(items)
        # A short list is not worth the time.
        is_long = self.starts[-1] >= LONG and len(block) > SMALL_BLOCK
        self.packed.append((zlib.compress(block, 1) if is_long else block, is_long))
        self.starts.append(self.starts[-1] + len(items))

    def _opened(self, block: int) -> Any:
        content, is_compressed = self.packed[block]
        return marshal.loads(zlib.decompress(content) if is_compressed else content)

    def item(self, index: int) -> Any:
        block = bisect_right(self.starts, index) - 1
        if self._open[0] != block:
            self._open = block, self._opened(block)
        return self._open[1][index - self.starts[block]]

    def run(self, start: int, stop: int) -> Iterator[Any]:
        for block in range(bisect_right(self.starts, start) - 1, bisect_right(self.starts, stop - 1)):
            first = self.starts[block]
            items = self._open[1] if self._open[0] == block else self._opened(block)
            yield from items[max(start - first, 0) : stop - first]


class Packed(Sequence[T]):
    """Of strings, numbers and tuples of them. A slice shares the blocks."""

    def __init__(self, items: Iterable[T] = (), size: Callable[[T], int] | None = None) -> None:
        """`size` is for items that may each be large."""
        self._blocks, self._places = _Blocks(), range(0)
        source = iter(items)
        while block := _filled(source, size) if size else list(islice(source, BLOCK)):
            self.add(block)

    def add(self, items: Sequence[T]) -> None:
        """As one block, and not to a slice."""
        self._blocks.add(items)
        self._places = range(self._blocks.starts[-1])

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> "Packed[T]": ...
    def __getitem__(self, index: int | slice) -> Any:
        if not isinstance(index, slice):
            return self._blocks.item(self._places[index])
        part: Packed[T] = Packed()
        part._blocks, part._places = self._blocks, self._places[index]
        return part

    def __iter__(self) -> Iterator[T]:
        places = self._places
        if places and places.step == 1:
            return self._blocks.run(places.start, places.stop)
        return map(self._blocks.item, places)


def _filled(source: Iterator[T], size: Callable[[T], int]) -> list[T]:
    block, total = [], 0
    for item in source:
        block.append(item)
        if (total := total + size(item)) >= BLOCK:
            break
    return block
