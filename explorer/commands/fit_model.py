"""The half of `ogive fit` that knows nothing of files: what is fitted, and the fit as a record and as text."""

import argparse
from dataclasses import dataclass
from typing import Any

from engine.experiments.samples import ChiSquareTest
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import estimate
from engine.inference.fitting.goodness import Goodness
from engine.inference.fitting.profile import profile
from explorer.commands.calc import assigned, text_table
from explorer.text import formatting
from explorer.text.answers import Row
from explorer.text.families import Named, read_name
from explorer.text.fitting import FamilyFit, Figures, score
from explorer.text.parsing import read_in

CONDITIONS = """± is one standard error, and Δ ln L = ½ covers about 68%. They and p are large-sample approximations.
ln L and AIC only compare fits to the same data."""


def add_options(fit: argparse.ArgumentParser) -> None:
    fit.add_argument("--dist", required=True, help="a family's id or another of its names; see `ogive list`")
    fit.add_argument(
        "--fix", action="append", default=[], metavar="NAME=VALUE", help="hold a parameter; may be repeated"
    )


@dataclass(frozen=True)
class Result:
    fit: FamilyFit
    intervals: dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Model:
    named: Named
    held: dict[str, float]

    @classmethod
    def of(cls, options: argparse.Namespace) -> "Model":
        named = read_name("dist", options.dist).taking(each.partition("=")[0] for each in options.fix)
        given = {each.name: read_in(each.name, text, each.domain) for each, text in assigned(named.family, options.fix)}
        return cls(named, {**named.case.fixed, **given})

    def fitted(self, data: Data) -> Result:
        found = estimate(self.named.family, data, self.held, self.named.values({}))
        intervals = {name: profile(found, name).interval for name in found.errors}
        return Result(FamilyFit(data, found, Goodness.of(data, found)), intervals)


def record(result: Result) -> dict[str, Any]:
    found, tests = result.fit.found, result.fit.goodness._asdict()
    return {
        "observations": result.fit.data.size,
        "distribution": found.d.id,
        "parameters": dict(found.d.values),
        "fitted": list(found.fitted),
        "errors": found.errors,
        "intervals": {name: list(ends) for name, ends in result.intervals.items()},
        "remarks": dict(found.remarks),
        "warning": found.warning or None,
        "log_likelihood": found.log_likelihood,
        "aic": found.aic,
        **{name: None if test is None else test._asdict() for name, test in tests.items()},
    }


def _parameter_row(result: Result, name: str) -> Row:
    value, error = result.fit.parameter(name, formatting.DIGITS)
    if name not in result.intervals:
        return Row(name, value, error)
    return Row(name, f"{value} {error}", f"Δ ln L = ½: {result.fit.interval(name, result.intervals[name])}")


def _test_row(label: str, test: ChiSquareTest | None) -> Row:
    if test is None:
        return Row(label, "none", "too few cells to leave a degree of freedom")
    chi2, df, p = Figures.of(test, formatting.DIGITS)
    return Row(label, chi2, f"df = {df}, p = {p}")


def report(result: Result) -> list[str]:
    """The sections that follow the one on the data."""
    found, goodness = result.fit.found, result.fit.goodness
    quality = [
        Row("ln L", score(found.log_likelihood)),
        Row("AIC", score(found.aic)),
        _test_row("Pearson's χ²", goodness.pearson),
        _test_row("Likelihood χ²", goodness.likelihood),
    ]
    sections = [
        text_table(f"Estimates for {found.d.id}", [_parameter_row(result, name) for name in found.d.values]),
        found.warning,
        text_table("Goodness of fit", quality),
        CONDITIONS,
    ]
    return [each for each in sections if each]
