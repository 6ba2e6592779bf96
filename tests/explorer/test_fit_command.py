"""`ogive fit`."""

import io
import json
import math
import re
import textwrap
from pathlib import Path

import pytest
from scipy import optimize, stats

from explorer.cli import main
from tests.engine.cases import close
from tests.explorer.test_reading import workbook

ROOT = Path(__file__).parents[2]
KICKS = "deaths,count\n0,109\n1,65\n2,22\n3,3\n4,1\n"


@pytest.fixture
def fit(tmp_path, capsys):
    def run(content, options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        assert main(["fit", str(path), *options.split()]) == 0
        out = capsys.readouterr().out
        return json.loads(out, parse_constant=pytest.fail) if "--json" in options else out

    return run


def test_the_horse_kicks(fit):
    record = fit(KICKS, "--dist poisson --json")
    assert (record["column"], record["counts"], record["observations"]) == ("deaths", "count", 200)
    assert record["parameters"]["mu"] == close(0.61, 1e-7)
    assert record["errors"]["mu"] == close(math.sqrt(0.61 / 200), 1e-4)
    ends = [
        optimize.brentq(lambda mu: 122 * math.log(mu / 0.61) - 200 * (mu - 0.61) + 0.5, 0.61, far) for far in (0.1, 2)
    ]
    assert record["intervals"]["mu"] == close(ends, 1e-5)
    d = stats.poisson(0.61)
    expected = [200 * d.pmf(0), 200 * d.pmf(1), 200 * d.sf(1)]
    for name, power in (("pearson", 1), ("likelihood", 0)):
        statistic, p = stats.power_divergence([109, 65, 26], expected, ddof=1, lambda_=power)
        assert record[name] == close({"chi_square": statistic, "df": 1, "p_value": p}, 1e-5)


def test_the_text_has_the_true_numbers(fit):
    text, d = fit(KICKS, "--dist poisson"), stats.poisson(0.61)
    log_likelihood = d.logpmf(range(5)) @ [109, 65, 22, 3, 1]
    statistic, p = stats.chisquare([109, 65, 26], [200 * d.pmf(0), 200 * d.pmf(1), 200 * d.sf(1)], ddof=1)
    words = " ".join(text.split())
    assert f" 0.610 ± {math.sqrt(0.61 / 200):.3f} " in words
    assert f"ln L {log_likelihood:.2f} AIC {2 - 2 * log_likelihood:.2f} " in words
    assert f"Pearson's χ² {statistic:.6g} df = 1, p = {p:.4f} " in words


def test_the_shipped_examples(fit):
    may = fit((ROOT / "assets/data/federalist-may.csv").read_bytes(), "--dist negative_binomial --json")
    assert may["parameters"] == close({"k": 1.1863, "p": 0.6438}, 1e-4)
    light = fit((ROOT / "assets/data/michelson-1879.csv").read_bytes(), "--dist normal --json")
    assert light["parameters"]["mu"] == close(299852.4)


def test_the_documented_example(capsys, monkeypatch):
    page = (ROOT / "docs/command-line.md").read_text("utf-8")
    command, output = re.search(r"\$ ogive (fit .*)\n((?:(?:    .*)?\n)+)", page).groups()
    monkeypatch.chdir(ROOT)
    main(command.split())
    assert capsys.readouterr().out.strip() == textwrap.dedent(output).strip()


@pytest.mark.parametrize(
    ("content", "options", "mean"),
    [
        (KICKS, "--raw", 2),
        (KICKS, "--column COUNT", 40),
        (KICKS, "--column 2", 40),
        ("n,k\n3,1\n1,5\nNA,9", "--counts n", 2),
        ("4,5\n2,7", "--separator comma", 3),
        ("1,000\n3,000", "--decimal point", 2000),
        (workbook(A=[[1], [2]], B=[[5], [7]]), "--sheet b", 6),
    ],
    ids=range(7),
)
def test_choices(fit, content, options, mean):
    assert fit(content, f"--dist poisson --json {options}")["parameters"]["mu"] == close(mean, 1e-7)


def test_standard_input_and_a_held_parameter(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("3 −4".encode("utf-16"))))
    main(["fit", "-", "--dist", "normal", "--fix", "mu=0", "--json"])
    record = json.loads(capsys.readouterr().out)
    assert record["parameters"] == close({"mu": 0, "sigma": math.sqrt(12.5)}, 1e-6)
    assert (record["fitted"], record["pearson"]) == (["sigma"], None)


def test_a_boundary_and_skipped_lines_are_told_without_control_characters(fit):
    out = fit("Ti\x1b[2Jtle\n\nx\x07\u202e\n1\nb\x9bad\n2\n5", "--dist uniform")
    assert "on the boundary" in out
    assert "Line 5, column x: “bad” is not a number" in out
    assert out.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (KICKS, "--column z", "the file has “deaths”, “count”"),
        (KICKS, "--column count --counts count", "both the values and their counts"),
        (KICKS, "--fix nu=1", "poisson takes mu="),
        (KICKS, "--fix mu=-1", "mu"),
        (KICKS, "--sheet 1", "no sheets"),
        ("g,x\na,1\nb,2", "--column g", "does not hold numbers"),
        ("x\n1\n-2\n3", "", "-2"),
        ("x\n1,234\n2,345", "", "choose the decimal mark"),
        ("5", "", "at least two"),
    ],
)
def test_bad_input_gives_one_line(fit, capsys, content, options, cause):
    with pytest.raises(SystemExit, match="2"):
        fit(content, f"--dist poisson {options}")
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_a_missing_file(tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", str(tmp_path / "absent.csv"), "--dist", "normal"])
    assert "no such file" in capsys.readouterr().err


def test_a_p_value_below_the_floats_is_not_shown_as_zero(tmp_path, capsys):
    path = tmp_path / "ends.csv"
    path.write_text("k,count\n0,50000\n1,10\n2,10\n3,10\n4,50000\n")
    main(["fit", str(path), "--dist", "poisson"])
    assert re.search(r"Pearson.*p = [1-9][.0-9]*e-\d{4}", capsys.readouterr().out)
