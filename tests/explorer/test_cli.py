"""The command line."""

import json
import re
import socket
import subprocess
import sys

import pytest
from scipy import stats

import engine
from explorer.cli import main
from tests.engine.cases import close


@pytest.fixture
def ogive(capsys):
    def run(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    return run


def test_tails_and_quantiles(ogive):
    out = ogive("calc noncentral_t df=10 nc=2 --x 40 --p 1e-6")
    assert float(re.search(r"P\(X > x\) +(\S+)", out)[1]) == close(stats.nct(10, 2).sf(40), 1e-5)
    assert float(re.search(r"P\(X > x\) = p +(\S+)", out)[1]) == close(stats.nct(10, 2).isf(1e-6), 1e-5)


def test_far_tails_and_other_names(ogive):
    assert re.search(r"P\(X ≤ x\) +1.0806e-545 +50 σ", ogive("calc Gaussian --x -5e1"))
    assert "15 (0.0362807)" in ogive("calc poisson --p 5% mu=10")
    assert re.search(r"Variance +infinite +needs ν > 2", ogive("calc t df=2"))


def test_json_is_strict_and_unrounded(ogive):
    record = json.loads(ogive("calc cauchy --x 3 --x -inf --p 0.25 --json"), parse_constant=pytest.fail)
    assert record["points"][0]["sf"] == close(stats.cauchy.sf(3), 1e-14)
    assert (record["points"][1]["logcdf"], record["summary"]["mean"]) == ("-inf", "nan")
    assert record["quantiles"][0]["isf"] == close(1)


def test_the_list(ogive):
    assert re.findall(r"(?m)^  (\w+)", ogive("list")) == list(engine.FAMILIES)
    assert "from -11585 to 11585" in ogive("list noncentral_t")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("calc nromal", "such as normal"),
        ("calc normal sigma=-1", "sigma = -1 is not allowed"),
        ("calc normal sd=1", "normal takes mu=… sigma=…"),
        ("calc normal 1", "not understood"),
        ("calc normal mu=1 mu=2", "twice"),
        ("calc normal --x abc", "x = “abc” is not a number"),
        ("calc normal --p 2", "from 0 to 1"),
        ("calc normal --digits 12", "from 1 to 9"),
        ("calc normal --y 1", "--y"),
        ("calc", "distribution"),
        ("serve --port 70000", "port = 70000"),
    ],
)
def test_bad_input_gives_one_line(line, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SystemExit, match="2"):
        main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])])
    assert "already in use" in capsys.readouterr().err


def test_the_calculator_does_not_load_panel():
    program = "import sys, explorer.cli as c; c.main(['calc', 'f', '--x', '2']); sys.exit('bokeh' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, check=False).returncode == 0
