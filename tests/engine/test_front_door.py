"""What `import ogive` gives to `help`, to a type checker and to a notebook."""

import doctest
import inspect
import math
import os
import pydoc
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import ogive
from engine.forms import forms_of
from engine.plain_formula import plain_lines
from tests.engine.cases import close, every_family, whole_range
from tests.engine.generate import ROOT

CLASSES = [each for each in (getattr(ogive, name) for name in ogive.__all__) if inspect.isclass(each)]
MULTIVARIATE = [ogive.Binormal, ogive.Multinormal, ogive.Multinomial, ogive.MultivariateHypergeometric]


def test_the_front_door_loads_no_page():
    program = "import sys, ogive; ogive.Gamma()._repr_html_(); print({'panel', 'bokeh', 'explorer'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-Werror", "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout == "set()\n"


@pytest.mark.parametrize("public", CLASSES)
def test_every_public_class_and_member_has_a_docstring(public):
    # A dataclass without one is given its signature.
    assert not (public.__doc__ or f"{public.__name__}(").startswith(f"{public.__name__}(")
    for name in (name for name in dir(public) if not name.startswith("_")):
        member = inspect.getattr_static(public, name)
        if inspect.isfunction(member) or isinstance(member, property) or hasattr(member, "func"):
            assert any(
                getattr(vars(base).get(name), "__doc__", None) for base in public.__mro__ if name in vars(base)
            ), name


@pytest.mark.parametrize("public", [*ogive.FAMILIES.values(), *MULTIVARIATE, ogive.Design])
def test_help_is_a_page_of_a_handbook(public):
    page = pydoc.render_doc(public, renderer=pydoc.plaintext)
    headings = (
        ["Parameters", "Example"] if public is ogive.Design else ["Density|Mass", "Parameters", "Support", "Example"]
    )
    assert re.search(".*".join(f"(?:{each}):" for each in headings), page, re.S)
    assert not set(public.__doc__.partition("Example:")[0]) & set("\\{}")
    for name in inspect.signature(public).parameters:
        assert re.search(rf"\b{name}\b", public.__doc__.partition("Parameters:")[2])
    for each in getattr(public, "parameters", ()) if public not in MULTIVARIATE else ():
        assert str(each.domain) in " ".join(public.__doc__.split())
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(public.__doc__, {}, "", None, None))
    assert result.attempted > 0 == result.failed


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{1}{2b}\,e^{-|x-\mu|/b}", "(1/(2b)) e^(−|x − μ|/b)"),
        (r"z=\frac{x-\mu}{\beta}", "z = (x − μ) / β"),
        (r"\left(\frac{x}{\theta}\right)^{k-1}", "(x/θ)^(k − 1)"),
        (r"\binom{n}{x}\sqrt{2\pi}x_0^2", "C(n, x) √(2π) x₀²"),
    ],
)
def test_a_formula_as_plain_text(latex, text):
    assert plain_lines(latex) == [text]


USE = """
import engine
import ogive
from typing import assert_type

d = ogive.Normal(mu=0, sigma=1)
assert_type(d.mu, float)
assert_type(d.replace(mu=2), ogive.Normal)
assert_type(engine.Gamma(2, 3).shape, float)
assert_type(ogive.Normal.mu.domain, ogive.Domain)
assert_type(ogive.Binormal(rho=0.5).rho, float)
assert_type(ogive.Design("anova", 0.3, 20, 0.05).n, int)
assert_type(ogive.__version__, str)
ogive.FAMILIES["gamma"](shape=2)
{d}
ogive.Normal(sd=1)  # call-overload
ogive.Gamma(scale=1, rate=1)  # call-overload
ogive.Cauchy(loc="a")  # arg-type
ogive.Cauchy(0, 1, 2)  # call-arg
assert_type(ogive.Gamma.from_quantiles({0.5: 1}, rate=2), ogive.Gamma)
d.sd  # attr-defined
d.mu = 1  # misc
ogive.Norml()  # attr-defined
"""


def test_a_type_checker_knows_the_parameters(tmp_path):
    """The packages lie on the path, as installed ones do: mypy then trusts them only for their py.typed."""
    for package in ("engine", "ogive"):
        shutil.copytree(ROOT / package, tmp_path / "site" / package)
    lines = USE.splitlines()
    for family in ogive.FAMILIES.values():
        forms = forms_of(family)
        lines += [f"ogive.{family.__name__}({', '.join(f'{name}=1' for name in form.names)})" for form in forms]
        lines += [f"ogive.{family.__name__}(unknown=1)  # call-{'overload' if forms[1:] else 'arg'}"]
    (tmp_path / "use.py").write_text("\n".join(lines))
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "use.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
    )
    errors = {(int(line), code) for line, code in re.findall(r"use.py:(\d+): error: .*\[([\w-]+)\]", done.stdout)}
    assert errors == {(index, line.split("# ")[1]) for index, line in enumerate(lines, 1) if "#" in line}, done.stdout


def shown(d):
    """The table by its rows' labels, and the plot."""
    root = ElementTree.fromstring(d._repr_html_().replace("&nbsp;", " "))
    table = {row[0].text: [cell.text for cell in row[1:]] for row in root.iter("tr")}
    return table, next((each for each in root.iter() if each.get("role") == "img"), None)


@every_family
def test_a_notebook_shows_any_member(family):
    assert shown(family())[1] is not None
    for d in whole_range(family, 8):
        table, plot = shown(d)
        assert len(table) == 4
        drawn = "" if plot is None else " ".join(each.get("points", each.get("d", "")) for each in plot)
        assert not re.search("nan|inf", drawn + str(table)), d
        assert all(0 <= float(each) <= 320 for each in re.findall(r"-?[\d.]+", drawn)), d
        assert not re.search(r'<script|(src|href)="[^#]', d._repr_html_())


@pytest.mark.parametrize(
    ("d", "figures"),
    [
        (ogive.Gamma(4, 3), ["12", "6", "1", "1.5"]),
        (ogive.Exponential(1 / 3), ["0.333333", "0.333333", "2", "6"]),
        (ogive.StudentT(3), ["0", "1.73205", "undefined", "∞"]),
        (ogive.Cauchy(), ["undefined"] * 4),
        (ogive.Poisson(0), ["0", "0", "undefined", "undefined"]),
        (ogive.Normal(-2, 1e-200), ["−2", "1e−200", "0", "0"]),
        (ogive.Lognormal(0, 100), ["above 1e308"] * 4),
        (ogive.Gamma(1e-20, 1e-300), ["within 1e−307 of 0", "within 1e−307 of 0", "2e10", "6e20"]),
    ],
    ids=str,
)
def test_a_notebook_shows_true_digits(d, figures):
    assert [cells[0] for cells in shown(d)[0].values()] == figures


@pytest.mark.parametrize("d", [ogive.Normal(170, 8), ogive.Normal(-3e-200, 1e-201), ogive.Normal(1e5, 0.5)], ids=str)
def test_the_labels_of_a_plot_lie_under_the_curve_that_they_name(d):
    plot = shown(d)[1]
    ticks = [(float(each.get("x")), float(each.text.replace("−", "-"))) for each in plot.findall(".//{*}text")]
    (left, low), (right, high) = ticks[0], ticks[-1]
    for point in plot.find("{*}polyline").get("points").split():
        across, down = map(float, point.split(","))
        z = (low + (high - low) * (across - left) / (right - left) - d.mu) / d.sigma
        assert abs((108 - down) / 102 - math.exp(-z * z / 2)) < 0.01


def test_a_notebook_shows_a_vector():
    table, _ = shown(ogive.Multinomial(8, [0.5, 0.5, 0]))
    assert (table["Mean"], table["Correlation with 0"]) == (["4", "4", "0"], ["1", "−1", "undefined"])
    table, _ = shown(ogive.Binormal(sigma1=1e300, sigma2=1e-300, rho=0.25))
    assert (table["Standard deviation"], table["Correlation with 1"]) == (["1e300", "1e−300"], ["0.25", "1"])
    assert float(shown(ogive.MultivariateHypergeometric([2] * 1000, 10))[0]["Mean"][-1]) == close(0.01)
    assert shown(ogive.Multinormal([1], [[4]]))[0]["Standard deviation"] == ["2"]
    assert "1e-20" in ogive.Multinomial(10, [1, 1e-20]).marginal(0)._repr_html_()
