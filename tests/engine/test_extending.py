"""A family that declares nothing but its mathematics works everywhere, and the generated files are up to date."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

import engine
from engine.facts import Facts
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import estimate
from engine.relations import RELATIONS, first_shown
from engine.relations.places import COLUMNS, places
from tests.engine import generate
from tests.engine.cases import close, every_family
from tests.engine.reference import score

RUN = f"run {generate.COMMAND}"


def test_the_generated_files_are_up_to_date():
    assert [name for name, text in generate.texts().items() if text != generate.read(name)] == [], RUN


def test_the_measured_errors_are_those_of_all_the_reference_rows():
    counts = dict.fromkeys(engine.FAMILIES, 0)
    for (name, kind, _), asked in score.load(score.DATA, 1e-9).items():
        counts[name] += len(asked) * (kind != "beyond")
    table = re.findall(r"(?m)^\| `(\w+)` \| (\d+) \|", generate.read("docs/accuracy.md"))
    assert {name: int(count) for name, count in table} == counts, RUN


def test_the_manual_names_every_fact():
    facts = [name for name in vars(Facts) if not name.startswith("__")]
    assert [name for name in facts if f"`{name}" not in generate.read("docs/extending.md")] == []


@every_family
def test_a_family_has_the_place_that_it_names_and_opens_on_a_relation_of_its_own(family):
    column, row = places()[family.id]
    assert family._on_map.place in (None, (column, row)), "two families name one place"
    assert 0 <= column < COLUMNS
    relation = first_shown(family)
    assert family in (relation.source, relation.target)
    assert RELATIONS[relation.id] is relation


@pytest.mark.parametrize(
    "d",
    [
        engine.Normal(3e5, 80),
        engine.Cauchy(-4e-7, 1e-9),
        engine.Gamma(40, 1e5),
        engine.Lognormal(12, 0.3),
        engine.Beta(0.4, 30),
        engine.Triangular(500, 700, 800),
        engine.Triangular(-800, -700, -500),
        engine.Pareto(2, 1e-4),
        engine.NegativeBinomial(3, 0.01),
        engine.Binomial(400, 0.9),
    ],
    ids=str,
)
def test_a_fit_finds_its_own_start(d, monkeypatch):
    data = Data.of(d.sample(300, 1).astype(float))
    declared = estimate(type(d), data, {}).log_likelihood
    monkeypatch.setattr(type(d), "_start", staticmethod(Facts._start))
    assert abs(estimate(type(d), data, {}).log_likelihood - declared) < 0.01


SURVEY = """
import contextlib, io, json
import numpy as np
import ogive
from engine.experiments.asymptotics import fate
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import estimate
from engine.inference.fitting.public import rank
from engine.relations import first_shown
from engine.relations.places import places
from explorer.cli import main
from explorer.page.component import view_of
from explorer.serving.server import PAGES
from tests.explorer.pages import open_page

d = ogive.PowerFunction(shape=0.4)
x = d.sample(300, 1)
ranking = rank(x)
relation = first_shown(type(d))
with contextlib.redirect_stdout(io.StringIO()) as printed:
    main(["calc", "power_function", "--x", "0.5", "--json"])
notes = {}
for link in ("/?tab=about", "/map?", "/map?tab=plane", "/sums?statistic=maximum", "/monte-carlo?tab=reject"):
    route, _, query = link.partition("?")
    page = open_page(view_of(PAGES[route]), f"dist=power_function&{query}")
    notes[link] = [*page.state.notes, page.state.dist.id, any(page.slots().values())]
print(json.dumps({
    "listed": [list(ogive.FAMILIES).index(name) for name in ("beta", "power_function", "binomial")],
    "public": "PowerFunction" in ogive.__all__,
    "x": x.tolist(),
    "shape": estimate(type(d), Data.of(x), {}).d.shape,
    "best": [each.distribution.id for each in ranking[:2]],
    "fate": fate(d, "maximum"),
    "gap": relation.distance(relation.knob.end, relation.law(relation.knob.end, 100_000, 1)),
    "places": [len(set(places().values())), len(ogive.FAMILIES)],
    "cdf": json.loads(printed.getvalue())["points"][0]["cdf"],
    "notes": notes,
}))
"""


def test_the_manuals_example_works_everywhere(tmp_path):
    for folder in ("engine", "ogive", "explorer", "assets", "tests/explorer"):
        shutil.copytree(generate.ROOT / folder, tmp_path / folder)
    (tmp_path / "tests" / "__init__.py").touch()
    for path, text in re.findall(r"(?s)```\w+\n# (\S+)\n(.*?)```", generate.read("docs/extending.md")):
        if not path.startswith(("tests", "explorer")):
            (tmp_path / path).write_text(text, encoding="utf-8")
    done = subprocess.run([sys.executable, "-c", SURVEY], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["listed"] == sorted(found["listed"])
    assert found["public"]
    assert found["shape"] == close(-1 / np.log(found["x"]).mean(), 1e-6)
    assert "power_function" in found["best"]
    assert (found["fate"], found["cdf"]) == ("weibull", close(0.5**3))
    assert found["gap"] < 0.009
    assert found["places"] == [len(engine.FAMILIES) + 1] * 2
    for link, notes in found["notes"].items():
        assert notes == ["power_function", True], link
