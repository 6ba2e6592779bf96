"""The tables page against the printed tables, and its files."""

import csv
import io
import re
from collections import defaultdict
from decimal import Decimal

import mpmath
import pytest
from scipy import stats

import engine
from explorer.pages.tables.catalogue import KINDS
from explorer.pages.tables.functions import FUNCTIONS
from explorer.pages.tables.page import Tables
from explorer.pages.tables.sheet import Sheet
from explorer.pages.tables.state import TablesState
from explorer.pages.tables.view import TablesView
from tests.engine.cases import close
from tests.engine.test_reference import PUBLISHED
from tests.explorer.pages import do, open_page
from tests.explorer.test_reactivity import remade

# For each form of published cell: the link that has it in its first row, its column there, and the printed unit.
FORMS = {
    r"chi_square\(df=(\S+)\)\.ppf\((\S+)\)": ("table=chi_square&rows={0}&columns={1}", 1, 1),
    r"chi_square\(df=(\S+)\)\.isf\((\S+)\)": ("table=chi_square_extreme&rows={0}&columns={1}", 1, 1),
    r"chi_square\(df=(\S+)\)\.isf\((\S+)\) / \d+": ("table=chi_square_reduced&rows={0}&columns={1}", 1, 1),
    r"student_t\(df=(\S+)\)\.ppf\((\S+)\)": ("table=t&rows={0}&columns={1}", 1, 1),
    r"student_t\(df=(\S+)\)\.isf\((\S+)\)": ("table=t&rows={0}&columns=1-{1}", 1, 1),
    r"f\(df1=(\d+), df2=(\d+)\)\.isf\((\S+)\)": ("table=f&columns={0}&rows={1}&alpha={2}", 1, 1),
    r"100 \* \(1 - 2 \* normal.*sf\((\S+)\)\)": ("table=normal_content&rows={0}&columns=0", 1, 100),
    r"normal.*\.ppf\((\S+)\)": ("table=normal_z&rows={0}&columns=0", 1, 1),
    r"normal.*\.isf\((\S+)\)": ("table=normal_z&rows=1-{0}&columns=0", 1, 1),
    r"beta\(a=(\d+), b=\d+\)\.isf\((\S+)\)": ("table=binomial_limits&rows={0}&columns={1}", 1, 1),
    r"beta\(a=(\d+), b=\d+\)\.ppf\((\S+)\)": ("table=binomial_limits&rows={less_one}&columns={1}", 2, 1),
    r"min\(100, 200 \* binomial\(n=(\d+), .*cdf\((\d+)\)\)": ("table=sign_test&rows={0}&columns={1}", 1, 100),
    r"100 \* chi\(df=(\d+)\)\.cdf\((\S+)\)": ("table=multinormal_content&rows={0}&columns={1}", 1, 100),
    r"chi\(df=(\d+)\)\.ppf\((\S+)\)": ("table=multinormal_z&rows={0}&columns={1}", 1, 1),
    r"gamma\(shape=(\d+), scale=1\)\.isf\((\S+)\)": ("table=poisson_limits&rows={less_one}&columns=1-{1}", 1, 1),
}


def as_csv(query):
    state = TablesState()
    state.open(dict(pair.split("=") for pair in f"digits=9&{query}".split("&")))
    assert state.notes == ()
    return list(csv.reader(io.StringIO(Sheet.of(state.recipe).csv(state.digits))))


def test_the_published_tables():
    checked = defaultdict(int)
    for row in PUBLISHED:
        for form, (query, column, unit) in FORMS.items():
            if match := re.fullmatch(form, row["quantity"]):
                less_one = int(match[1]) - 1 if match[1].isdigit() else None
                cell = as_csv(query.format(*match.groups(), less_one=less_one))[1][column]
                assert unit * float(cell) == close(float(row["recomputed"]), 5.1e-9), row
                checked[form] += 1
    # The rest are Poisson probabilities and logarithms of normal tails, which are no table of this page.
    assert (len(checked), len(PUBLISHED) - sum(checked.values())) == (len(FORMS), 27 + 52)


def test_infinite_degrees_of_freedom():
    assert float(as_csv("table=t&rows=inf&columns=0.975")[1][1]) == close(stats.norm.ppf(0.975), 5e-9)
    _, finite, infinite = as_csv("table=f&rows=7 ∞&columns=3 inf")
    expected = [7 / stats.chi2(7).ppf(0.05), stats.chi2(3).isf(0.05) / 3, 1]
    assert [float(each) for each in (finite[2], *infinite[1:])] == close(expected, 5e-9)


def test_a_table_for_any_family():
    header, *rows = as_csv("table=family&dist=noncentral_t&df=4&vary=nc&rows=-1..1&columns=0.1,0.9")
    assert header == ["nc", "0.1", "0.9"]
    assert [float(row[2]) for row in rows] == close(stats.nct(4, [-1, 0, 1]).ppf(0.9), 5e-9)


def test_a_content_near_one_keeps_its_digits_in_a_file():
    gap = 1 - Decimal(as_csv("table=normal_content&rows=10&columns=0")[1][1])
    assert float(gap) == close(float(mpmath.erfc(10 / mpmath.sqrt(2))), 5e-9)


@pytest.mark.parametrize(
    "query",
    [f"table={name}" for name in KINDS]
    + [f"table={table}&dist={name}" for table in ("family", "family_cdf") for name in engine.FAMILIES]
    + [f"table=special&function={name}" for name in FUNCTIONS],
)
def test_every_default_table_is_whole_in_every_form(query):
    page = open_page(TablesView, query)
    assert page.state.notes == ()
    text, latex = page.sheet.csv(6), page.sheet.latex(6)
    assert text.isascii() and latex.isascii()  # noqa: PT018
    _, *rows = csv.reader(io.StringIO(text))
    low, high = page.state.dist.support
    assert len(rows) >= (min(5, high - low + 1) if "_cdf" in query and page.state.dist.discrete else 5)
    assert all(float(cell) == float(cell) for row in rows for cell in row if cell)
    cells = sum(body.count("&") for body in latex.split("\\hline")[2::3])
    assert cells == len(rows) * (len(rows[0]) - 1)
    assert (latex.count("{"), latex.count("$") % 2) == (latex.count("}"), 0)


@pytest.mark.parametrize(
    ("query", "key", "text", "cause"),
    [
        ("", "rows", "1..101", "at most 100 values"),
        ("", "rows", "1..60 1..60", "at most 100 values"),
        ("", "rows", "inf", "not a number"),
        ("", "rows", "5..1", "must rise"),
        ("", "columns", "0.5 2", "from 0 to 1"),
        ("table=normal_z", "columns", "0.5", "more than 1"),
        ("table=binomial_limits", "rows", "11", "from 0 to 10"),
        ("table=binomial_limits&rows=9", "trials", "5", "from 0 to 5"),
        ("table=family&dist=uniform", "rows", "3", "high is above low"),
    ],
)
def test_bad_headings_keep_the_last_table(query, key, text, cause):
    page = open_page(TablesView, query)
    before = page.lines
    do(page, "enter", key, text)
    assert cause in page.state.rejected[key].message
    assert page.lines == before


@pytest.mark.parametrize("table", ["binomial_limits", "poisson_limits"])
def test_a_confidence_level_is_not_called_p(table):
    sheet = open_page(TablesView, f"table={table}").slots()["sheet"]
    assert "confidence level CL = 1 − α" in sheet
    assert "\\ CL<" in sheet


VALUES = {
    "table": "family",
    "dist": engine.Gamma(3, 2),
    "alpha": 0.01,
    "trials": 12,
    "rows": (1, 2.5, 4),
    "columns": "0.1..0.9:0.2",
    "digits": 3,
}


@pytest.mark.parametrize(
    "given", [*({key: value} for key, value in VALUES.items()), {"vary": "sigma"}, VALUES | {"vary": "scale"}], ids=str
)
def test_python_sets_every_key(given):
    (later := Tables()).param.update(given)
    for page in (Tables(**given), later):
        assert {key: getattr(page, key) for key in given} == given


def test_headings_from_python_make_the_table_and_its_link():
    page = open_page(TablesView, "")
    do(page, "set", "", {"table": "t", "rows": range(3, 5), "columns": [0.975]})
    assert [float(cell) for _, cell in page.lines] == close(stats.t([3, 4]).ppf(0.975), 5.1e-6)
    assert page.link() == {"table": "t", "rows": "3 4", "columns": "0.975"}


@pytest.mark.parametrize(
    ("key", "value"), [("rows", (-1,)), ("rows", ("a",)), ("rows", 3), ("columns", "2"), ("vary", "df"), ("alpha", 2)]
)
def test_a_bad_value_from_python_changes_nothing(key, value):
    page = Tables(rows=(1, 2))
    with pytest.raises(ValueError, match=key):
        setattr(page, key, value)
    assert repr(page) == "Tables(rows=(1, 2))"


def test_other_digits_do_not_compute_the_table_again():
    page = open_page(TablesView, "")
    sheet = page.sheet
    do(page, "enter", "digits", "3")
    assert page.sheet is sheet
    assert remade("/tables", "", "enter", "digits", "3") == {"sheet", "edges"}
