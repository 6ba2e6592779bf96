"""Writes all that follows from the families' own files: python -m tests.engine.generate [ID ...]

That is their names for type checkers, the docs' tables and counts, and the reference rows of any family that has none
or is named here. It takes about half a minute.
"""

import re
import sys
import tomllib
from pathlib import Path

import engine
from benchmarks import accuracy
from engine import parameters as p
from tests.engine.reference import make_cases, score

ROOT = Path(__file__).parents[2]
COMMAND = "python -m tests.engine.generate"
USUAL_DOMAINS = (
    p.LOCATION, p.SCALE, p.SHAPE, p.DEGREES, p.POISSON_MEAN, p.NONCENTRALITY, p.COUNT, p.POSITIVE_COUNT, p.PROBABILITY
)  # fmt: skip
"""docs/accuracy.md gives these once for all."""


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def with_block(text, name, lines):
    """The text, with these lines between the marks of this name."""
    before, start, rest = text.partition(f"<!-- generated: {name} -->\n")
    return before + start + "\n".join(lines) + rest[rest.index("\n<!-- end -->") :]


def row(*cells):
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def listed(names):
    return ", ".join(f"`{name}`" for name in names)


def names():
    modules = sorted((family.__module__, family.__name__) for family in engine.FAMILIES.values())
    heading = f'"""The families by name, for editors and type checkers. Written by `{COMMAND}`."""\n\n'
    return heading + "".join(f"from {module} import {name} as {name}\n" for module, name in modules)


def family_table():
    yield "| id | Parameters | What it is | Source |\n|---|---|---|---|"
    for name, family in engine.FAMILIES.items():
        what = " ".join(family.__doc__.partition("\n\n")[0].split())
        source = tomllib.loads(read(f"assets/cards/{name}.toml"))[name]["source"]
        yield row(f"`{name}`", listed(each.name for each in family.parameters), what, source)


def method_table():
    by_method = {}
    for name, family in engine.FAMILIES.items():
        by_method.setdefault(family._method or "See the family's file", []).append(name)
    yield "| Families | Method for the tails |\n|---|---|"
    yield from (row(listed(families), method) for method, families in by_method.items())


def limit_table():
    yield "| Family | Parameters | Each must be |\n|---|---|---|"
    for name, family in engine.FAMILIES.items():
        for domain in dict.fromkeys(each.domain for each in family.parameters if each.domain not in USUAL_DOMAINS):
            yield row(
                f"`{name}`", listed(each.name for each in family.parameters if each.domain == domain), str(domain)
            )


def texts():
    """The files that need no measurement, as they should be."""
    methods = with_block(read("docs/accuracy.md"), "methods", method_table())
    return {
        "engine/families/names.py": names(),
        "docs/engine.md": with_block(read("docs/engine.md"), "families", family_table()),
        "docs/accuracy.md": with_block(methods, "limits", limit_table()),
        "README.md": re.sub(r"(?<=of )\d+(?=\sfamilies)", str(len(engine.FAMILIES)), read("README.md")),
    }


def main(*renewed):
    if unknown := [name for name in renewed if name not in engine.FAMILIES]:
        sys.exit(f"no family has the id {unknown[0]}")
    for name in engine.FAMILIES:
        for path in (f"assets/cards/{name}.toml", f"tests/engine/reference/families/{name}.py"):
            if not (ROOT / path).exists():
                sys.exit(f"{path} is missing: see docs/extending.md")
    scored = {each[0] for each in make_cases.rows_in(score.DATA / "tails.csv")}
    if wanted := [name for name in engine.FAMILIES if name in renewed or name not in scored]:
        make_cases.main("1", score.DATA, *wanted)
    measured, files = list(accuracy.table(score.DATA)), texts()
    files["docs/accuracy.md"] = with_block(files["docs/accuracy.md"], "errors", measured)
    for name, text in files.items():
        if text != read(name):
            (ROOT / name).write_text(text, encoding="utf-8")
            print("wrote", name)


if __name__ == "__main__":
    main(*sys.argv[1:])
