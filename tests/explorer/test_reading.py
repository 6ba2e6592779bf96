"""Files as people save them."""

import datetime
import io
import pickle
import zipfile
from math import inf, nan

import openpyxl
import pytest

from explorer.pages.fit.pairs import labels_of
from explorer.reading import LARGEST_FILE, MOST_VALUES, ReadError, read
from tests.engine.cases import close

CLEAN = "größe,mass\n1234.5,-2\n0.25,30\n-7,4000\n"
EXPECTED = {"größe": [1234.5, 0.25, -7], "mass": [-2, 30, 4000]}


def holds(table, expected):
    found = {each.name: each.labels or each.values.tolist() for each in table.columns}
    assert found == {
        name: cells if isinstance(cells, tuple) else close(cells, 1e-15) for name, cells in expected.items()
    }
    assert {each.values.size for each in table.columns} == {table.lines.size}


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def archive(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name, part in parts.items():
            target.writestr(name, part)
    return content.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    table = read(CLEAN.replace("\n", end).encode(encoding))
    holds(table, EXPECTED)
    assert (table.lines.tolist(), table.skipped, table.sheets) == ([2, 3, 4], (), ())


def test_a_cyrillic_code_page():
    name = "Скорость света в километрах за секунду"
    holds(read(f"{name}\n1\n5\n".encode("cp1251")), {name: [1, 5]})


@pytest.mark.parametrize(
    "text",
    [
        "größe;mass\n1.234,5;−2\n0,25;30\n−7;4.000",
        "größe;mass\n1\xa0234,5;-2\n,25;30\n-7;4 000",
        "größe\tmass\n1'234.5\t-2\n25%\t３０\n-7\t4e3",
        '"größe","mass"\n"1,234.5","-2"\n"0.25","30"\n"-7","4,000"',
        'größe,mass\n"1234,5",-2\n"0,25",30\n-7,4000',
        "größe , mass,\n1234.5, -2,\n0.25, 30,\n-7, 4000,\n,,\n",
        "  größe   mass\n 1234.5  -2\n   0.25  30\n  -7  4000",
        "größe mass\n1234,5 -2\n0,25 30\n-7 4000",
        "# größe mass\n1.2345D+03 -2\n0.25 30\n-7 4000",
        "größe,mass\n$1234.50,(2)\n$0.25,30\n7.00-,4000",
        "sep=;\ngröße;mass\n1234,5;-2\n0,25;30\n-7;4000",
        "Survey of 2021\n\ngröße mass\n1234.5 -2\n0.25 30\n-7 4000\nSource: Smith 1879",
        "Run,12\nOperator,Ann\n\n" + CLEAN,
        "# Exported: 2021-10-18\n" + CLEAN + "Total,4028\n",
        "Measured,\n" + CLEAN.replace("mass\n", "mass\ncm,kg\n"),
        f"```csv\n{CLEAN}```",
    ],
)
def test_other_forms_give_the_clean_table(text):
    holds(read(text), EXPECTED)


def test_what_was_read_and_skipped_is_told_by_line():
    text = "Trial\n\nx;y\n1,5;2\n# paused\nNA;3\n2,5;inf\nca. 3;1e999\n4;\n5;6\n7;8\nSum;19\nEnd of file"
    table = read(text.encode("utf-16"))
    assert table.description == "UTF-16, semicolons, decimal comma, header on line 3"
    assert table.lines.tolist() == [4, 6, 7, 8, 9, 10, 11]
    holds(table, {"x": [1.5, nan, 2.5, nan, 4, 5, 7], "y": [2, 3, nan, nan, nan, 6, 8]})
    assert table.skipped == (
        "Line 1: a title, “Trial”",
        "Line 2: empty",
        "Line 5: a comment",
        "Line 6, column x: NA",
        "Line 7, column y: inf",
        "Line 8, column x: “ca. 3” is not a number",
        "Line 8, column y: “1e999” is too large",
        "Line 9, column y: empty",
        "Line 12: a summary, “Sum 19”",
        "Line 13: text below the data, “End of file”",
    )


def test_a_long_account_ends_with_a_count():
    skipped = read("x\n" + "1\nNA\n" * 700).skipped
    assert (len(skipped), skipped[0], skipped[-1]) == (50, "Line 3, column x: NA", "and 651 more")


@pytest.mark.parametrize(
    "text", ["1 2 3 4", "1, 2, 3, 4", "1,2,3,4", "1;2;3;4", "1\t2\t3\t4", "1 2 3\n4", "1, 2,\n3, 4", "1,0 2,0 3,0 4,0"]
)
def test_pasted_numbers_are_one_column(text):
    holds(read(text), {"Column 1": [1, 2, 3, 4]})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2\n3 4", {"Column 1": [1, 3], "Column 2": [2, 4]}),
        ("x\n1,5\n2,5", {"x": [1.5, 2.5]}),
        ("x,y\n1,200\n2,300", {"x": [1, 2], "y": [200, 300]}),
        ("x\n1 200\n987", {"x": [1200, 987]}),
        ("x\n1,234\n2,5", {"x": [1.234, 2.5]}),
        ("x\n1,234\n12,34,567", {"x": [1234, 1234567]}),
        ("x\nNA\nabout 3\n4\n5", {"x": [nan, nan, 4, 5]}),
        ("NA\n4\n5", {"Column 1": [nan, 4, 5]}),
        ("x,x\n1,2\n3,4", {"x": [1, 3], "x (2)": [2, 4]}),
        ("site,2019,2020\na,1,2\nb,3,4", {"site": ("a", "b"), "2019": [1, 3], "2020": [2, 4]}),
        ('"x"\n"1" 7\n"2" 9\n"3" 8', {"Column 1": [1, 2, 3], "x": [7, 9, 8]}),
        ('note,x\n"a, b\nc",1\n=1+1,2', {"note": ("a, b\nc", "=1+1"), "x": [1, 2]}),
    ],
)
def test_shapes(text, expected):
    holds(read(text), expected)


def test_what_is_assumed_is_said():
    assert "decimal point (assumed for “1.234” on line 1)" in read("1.234\n2.345").description
    assert "“(2)” on line 2 taken as negative" in read("1\n(2)").description
    assert read("x,y\n1,a\n2,b\n3,4").skipped == ("Column y: taken as text, since most of its cells are not numbers",)


@pytest.mark.parametrize(
    ("text", "cause", "choice", "first"),
    [
        ("x\n1,234\n2,345", "“1,234” on line 2 may be 1234 or 1.234", {"decimal": "point"}, [1234, 2345]),
        ("1,234\n2,345", "on line 1 may be one number or several", {"decimal": "comma"}, [1.234, 2.345]),
        ("1,5\n2,5", "choose the decimal mark or the separator", {"separator": "comma"}, [1, 2]),
        ("1 200\n2 300", "choose the separator", {"separator": "none"}, [1200, 2300]),
        ("x;y\n1.234;1\n2.345;2", "choose the decimal mark", {"decimal": "comma"}, [1234, 2345]),
        ("x\n987\n1.234", "“1.234” on line 3", {"decimal": "point"}, [987, 1.234]),
        ("x\n1.5\n2,5", "“2,5” on line 3 a decimal comma", {"decimal": "point"}, [1.5, nan]),
    ],
)
def test_an_ambiguity_is_named_and_a_choice_settles_it(text, cause, choice, first):
    with pytest.raises(ReadError, match=cause):
        read(text)
    assert read(text, **choice).columns[0].values.tolist() == close(first, 1e-15)


REFUSALS = {
    "empty": b" \n",
    "no column of numbers": "a,b\nc,d",
    "line 3 has 3 cells": "x,y\n1,2\n3,4,5\n6,7",
    "line 3 has 1 cell ": "x y\n1 2\n3\n6 7",
    "line 2 has a quote": 'x,y\n1,"a\n2,b\n3,c',
    "second table seems to begin on line 5": "x,y\n1,2\n3,4\n\nu,v\n5,6",
    "neither text nor": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01",
    "damaged at byte": "x\n1".encode("utf-16")[:-1],
    "password-protected": b"\xd0\xcf\x11\xe0" + bytes(20),
    "workbook is damaged": b"PK\x03\x04 cut short",
    "no xlsx workbook": archive({"data.csv": "1\n2"}),
    "1000 columns": ("1;" * 1001 + "\n") * 2,
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(cause):
    with pytest.raises(ReadError, match=cause) as caught:
        read(REFUSALS[cause])
    assert str(caught.value)[0].islower()
    assert not str(caught.value).endswith(".")


def test_the_limits_on_text():
    with pytest.raises(ReadError, match="10 MB"):
        read(b"1" * (LARGEST_FILE + 1))
    with pytest.raises(ReadError, match="million values"):
        read(("1;" * 100 + "\n") * (MOST_VALUES // 100 + 1))


def test_a_workbook_is_refused_before_it_is_parsed():
    with pytest.raises(ReadError, match="million values"):
        read(archive({"xl/worksheets/sheet1.xml": b"<c><v>1</v></c>" * (2 * MOST_VALUES)}))
    with pytest.raises(ReadError, match="unpacks"):
        read(archive({"xl/sharedStrings.xml": bytes(10 * LARGEST_FILE + 1)}))


def test_sheets():
    day = datetime.datetime(2024, 3, 1)
    rows = [["Trial"], [], [None, "day", "x"], [None, day, 1.234], [None, day, "2,5"], [None, day, "#DIV/0!"]]
    content = workbook(Notes=[["Read me"]], First=rows, Second=[[5, 6, 7]])
    table = read(content)
    holds(table, {"day": ("2024-03-01 00:00:00",) * 3, "x": [1.234, 2.5, nan]})
    assert (table.sheets, table.lines.tolist()) == (("Notes", "First", "Second"), [4, 5, 6])
    assert table.skipped[-1] == "Line 6, column x: #DIV/0!"
    holds(read(content, sheet=2), {"Column 1": [5, 6, 7]})
    for sheet, cause in ((0, "in sheet “Notes”"), (3, "no such sheet")):
        with pytest.raises(ReadError, match=cause):
            read(content, sheet=sheet)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"mass"\t"length"\n"1"\t5.1\t20\n"2"\t4.8\t22\n"3"\t5.3\t21', {"Column 1": [1, 2, 3]}),
        ('"mass" "length"\n"2" 5.1 20\n"5" 4.8 22\n"9" 5.3 21', {"Column 1": [2, 5, 9]}),
        ('"mass" "length"\n"ant" 5.1 20\n"bee" 4.8 22\n"fly" 5.3 21', {"Column 1": ("ant", "bee", "fly")}),
        ("# gauge\nmass\tlength\n8s\t4n\n5.1\t20\n4.8\t22\n5.3\t21", {}),
        ("mass length\n---- ------\n5.1 20\n4.8 22\n5.3 21\n===========", {}),
        ("Certified values\nB0 0.1 0.02\nModel 1 40 2\n\nData: mass length\n5.1 20\n4.8 22\n5.3 21", {}),
        ("mass,5.1,4.8,5.3\nlength,20,22,21", {}),
        ("mass: 5.1 4.8 5.3\nlength: 20 22 21", {}),
    ],
)
def test_the_layouts_of_other_programs(text, expected):
    holds(read(text), {**expected, "mass": [5.1, 4.8, 5.3], "length": [20, 22, 21]})


def test_a_preamble_with_numbers_is_doubted_unless_it_is_skipped():
    text = "$TIME:\n296 300\n$DATA:\n0 5\n3\n9\n21\n7"
    guessed, told = read(text), read(text, skip=4)
    for table in (guessed, told):
        holds(table, {"Column 1": [3, 9, 21, 7]})
        assert table.lines.tolist() == [5, 6, 7, 8]
    assert "“296 300” on line 2" in guessed.doubts[0].text
    assert (told.doubts, told.skipped) == ((), ("Lines 1 to 4: as asked",))
    assert read("Survey of 2021\n\nx y\n1 2\n3 4").doubts == ()
    for skip, cause in ((8, "empty after line 8"), (-1, "from 0 to")):
        with pytest.raises(ReadError, match=cause):
            read(text, skip=skip)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (">1000", (1000, inf, False, False)),
        ("≥ 7", (7, inf, True, False)),
        ("9+", (9, inf, True, False)),
        ("5 or more", (5, inf, True, False)),
        ("<0.5", (-inf, 0.5, False, False)),
        ("<0,5", (-inf, 0.5, False, False)),
        ("<=2", (-inf, 2, False, True)),
        ("10-20", (10, 20, True, True)),
        ("-5 to -2.5", (-5, -2.5, True, True)),
        ("10-<20", (10, 20, True, False)),
        ("[0,5)", (0, 5, True, False)),
        ("(1e+03,Inf]", (1000, inf, False, False)),
        ("]0,5; 1]", (0.5, 1, False, True)),
        ("10 < x ≤ 20", (10, 20, False, True)),
    ],
)
def test_a_cell_may_give_a_range_in_any_row(cell, expected):
    for header in ([], ["x"]):
        table = read("\n".join([*header, cell, "3", "4", cell]), separator="none")
        (column,) = table.columns
        assert list(zip(*column.bounds, strict=True)) == [expected, (3, 3, True, True), (4, 4, True, True), expected]
        assert table.skipped == ()


@pytest.mark.parametrize("cell", ["2001-03", "2019-20", "2024-01-02", "3-1", "A-1"])
def test_dates_and_scores_are_not_classes(cell):
    assert read(f"a,b\n{cell},1\n{cell},2").columns[0].bounds is None


@pytest.mark.parametrize(
    ("name", "encoding"), [("Вес", "windows-1251"), ("Μάζα", "windows-1253"), ("długość", "windows-1250")]
)
def test_a_short_name_in_a_code_page_is_doubted_and_can_be_chosen(name, encoding):
    content = f"{name}\n1\n5\n".encode(encoding)
    (doubt,) = read(content).doubts
    assert name in " ".join([doubt.text, *(each.label for each in doubt.switches)])
    chosen = read(content, encoding=encoding)
    holds(chosen, {name: [1, 5]})
    assert chosen.doubts == read(CLEAN.encode("cp1252")).doubts == ()
    with pytest.raises(ReadError, match="is not utf-8"):
        read(content, encoding="utf-8")


def rewritten(content, *changes):
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    for old, new in changes:
        assert any(old in part for part in parts.values())
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return archive(parts)


def test_a_hidden_sheet_is_read_only_when_asked_for():
    both = workbook(Old=[[1], [2], [3]], New=[[5], [6], [7]])
    assert read(both).doubts[0].switches[0].settings == {"sheet": 2}
    content = rewritten(both, (b'sheetId="1" state="visible"', b'sheetId="1" state="hidden"'))
    holds(read(content), {"Column 1": [5, 6, 7]})
    holds(read(content, sheet=0), {"Column 1": [1, 2, 3]})
    assert read(content).doubts == ()


def test_strict_open_xml():
    content = rewritten(
        workbook(A=[["x"], [1], [2]]),
        (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
        (b"schemas.openxmlformats.org/officeDocument/2006/", b"purl.oclc.org/ooxml/officeDocument/"),
        (b"<workbook ", b'<workbook conformance="strict" '),
    )
    holds(read(content), {"x": [1, 2]})


@pytest.mark.parametrize("between", ["\n", " ", ", "])
def test_many_values_keep_their_order_across_the_blocks(between):
    holds(read(between.join(map(str, range(20_000)))), {"Column 1": list(range(20_000))})


def test_a_long_column_of_different_labels_serves_as_a_short_one_does():
    names = [f"run {number // 2}" for number in range(100_002)]
    column = read("name,x\n" + "".join(f"{name},1.5\n" for name in names)).columns[0]
    labels, filled = labels_of(pickle.loads(pickle.dumps(column)))
    assert (labels.tolist(), filled.all()) == (names, True)
