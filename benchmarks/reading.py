"""How reading a data file grows with its size, and how quickly one beyond the limits is refused.

python -m benchmarks.reading
"""

import io
import sys
import tracemalloc
import zipfile
from functools import partial

import numpy as np
import openpyxl

from benchmarks.timing import best_times, verdict
from explorer.reading import LARGEST_FILE, MOST_VALUES, ReadError, read


def numbers(size: int) -> list[str]:
    return [f"{value:.2f}" for value in np.random.default_rng(1).normal(500, 100, size)]


def column(size: int) -> bytes:
    return "\n".join(["x", *numbers(size)]).encode()


def semicolons(size: int) -> bytes:
    cells = numbers(size)
    return "\n".join(["x;y", *map(";".join, zip(cells[::2], cells[1::2], strict=True))]).replace(".", ",").encode()


def one_line(size: int) -> bytes:
    return " ".join(numbers(size)).encode()


def workbook(size: int) -> bytes:
    """The rows are written as XML, which is far quicker than through openpyxl."""
    empty, result = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(empty)
    rows = "".join(f"<row><c><v>{cell}</v></c></row>" for cell in numbers(size))
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{space}"><dimension ref="A1:A{size}"/><sheetData>{rows}</sheetData></worksheet>'
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, sheet if name.endswith("sheet1.xml") else source.read(name))
    return result.getvalue()


def peak_megabytes(content: bytes) -> float:
    tracemalloc.start()
    read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def refuse(content: bytes) -> None:
    try:
        read(content)
    except ReadError:
        return
    raise AssertionError("it was read")


def main() -> int:
    ratios = []
    print(f"{'form':12}{'s at 1e6':>10}{'time 1e6/1e5':>14}{'MB at 1e5':>11}{'MB 1e5/1e4':>12}")
    for form in (column, semicolons, one_line, workbook):
        few, tenth, whole = (form(MOST_VALUES // share) for share in (100, 10, 1))
        short, long = best_times(partial(read, tenth), partial(read, whole), rounds=2)
        less, more = peak_megabytes(few), peak_megabytes(tenth)
        ratios += [long / short, more / less]
        print(f"{form.__name__:12}{long:10.2f}{long / short:14.1f}{more:11.0f}{more / less:12.1f}", flush=True)
    beyond = {
        "over 10 MB": b"1" * (LARGEST_FILE + 1),
        "five million lines": b"1\n" * 5_000_000,
        "five million values on a line": b"1 " * 5_000_000,
        "a workbook of 1.1 million values": workbook(1_100_000),
    }
    times = best_times(*(partial(refuse, content) for content in beyond.values()), rounds=2)
    for name, seconds in zip(beyond, times, strict=True):
        print(f"refusing {name}: {seconds:.2f} s")
    met = [verdict("growth for ten times the values, worst", max(ratios), 15), verdict("s to refuse", max(times), 2)]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
