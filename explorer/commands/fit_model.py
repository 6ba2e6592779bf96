"""The half of `ogive fit` that knows nothing of files: what is fitted, and the fit as a record and as text."""

import argparse
from dataclasses import dataclass
from typing import Any

from engine.experiments.samples import ChiSquareTest
from engine.inference.fitting.data import Data
from engine.inference.fitting.models import is_formula, model_of
from explorer.commands.calc import assigned, text_table
from explorer.text import formatting
from explorer.text.answers import Row
from explorer.text.families import Named, read_name
from explorer.text.fitting import Figures, Range, ShownFit, read_range, score
from explorer.text.parsing import InputError, read_in, read_number

CONDITIONS = """± is one standard error, and Δ ln L = ½ covers about 68%. They and p are large-sample approximations.
ln L and AIC only compare fits to the same data."""


def add_options(fit: argparse.ArgumentParser) -> None:
    fit.add_argument(
        "--dist",
        required=True,
        help="a family by any of its names (see `ogive list`), or a formula from whose numbers the search starts, "
        'such as "350 + weibull(3, 600)"',
    )
    fit.add_argument(
        "--fix", action="append", default=[], metavar="NAME=VALUE", help="hold a parameter; may be repeated"
    )
    fit.add_argument(
        "--range", default="", metavar="LOW:HIGH", help="truncate to this range, ends included, such as 1:inf"
    )


def _held_in_formula(assignments: list[str]) -> dict[str, float]:
    held = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not equals or name in held:
            raise InputError(
                f"{name} is given twice" if equals else f"“{assignment}” is not understood: write NAME=VALUE"
            )
        held[name] = read_number(name, text)
    return held


@dataclass(frozen=True)
class Model:
    what: Named | str
    held: dict[str, float]
    ends: Range

    @classmethod
    def of(cls, options: argparse.Namespace) -> "Model":
        ends = read_range("range", options.range)
        if is_formula(options.dist):
            held = _held_in_formula(options.fix)
            # A fault in the formula is named before the file is read.
            model_of(options.dist, held)
            return cls(options.dist.strip(), held, ends)
        named = read_name("dist", options.dist).taking(each.partition("=")[0] for each in options.fix)
        given = assigned(named.family, options.fix, in_any_form=True)
        held = {each.name: read_in(each.name, text, each.domain) for each, text in given}
        return cls(named, {**named.case.fixed, **held}, ends)

    def fitted(self, data: Data) -> "Result":
        return Result(self, ShownFit.of(self.what, data, self.held, self.ends))


@dataclass(frozen=True)
class Result:
    model: Model
    fit: ShownFit


def record(result: Result) -> dict[str, Any]:
    found = result.fit.result
    tests = {"pearson": found.pearson, "likelihood": found.likelihood_ratio}
    return {
        "observations": found.observations,
        "range": list(result.model.ends) or None,
        "left_out": found.left_out,
        "taken": result.fit.taken,
        "distribution": found.untruncated.id,
        "formula": result.fit.formula,
        "parameters": found.estimates,
        "fitted": list(found.fitted),
        "errors": found.errors,
        "intervals": {name: list(ends) for name, ends in found.intervals.items()},
        "remarks": found.remarks,
        "warning": found.warning or None,
        "log_likelihood": found.log_likelihood,
        "aic": found.aic,
        **{name: None if test is None else test._asdict() for name, test in tests.items()},
    }


def _parameter_row(fit: ShownFit, name: str) -> Row:
    value, error = fit.parameter(name, formatting.DIGITS)
    if name not in fit.result.intervals:
        return Row(name, value, error)
    return Row(name, f"{value} {error}", f"Δ ln L = ½: {fit.interval(name, fit.result.intervals[name])}")


def _test_row(fit: ShownFit, label: str, test: ChiSquareTest | None) -> Row:
    if test is None:
        return Row(label, "none", fit.why_untested)
    chi2, df, p = Figures.of(test, formatting.DIGITS)
    return Row(label, chi2, f"df = {df}, p = {p}")


def report(result: Result) -> list[str]:
    """The sections that follow the one on the data."""
    fit, found, what = result.fit, result.fit.result, result.model.what
    quality = [
        Row("ln L", score(found.log_likelihood)),
        Row("AIC", score(found.aic)),
        _test_row(fit, "Pearson's χ²", found.pearson),
        _test_row(fit, "Likelihood χ²", found.likelihood_ratio),
    ]
    heading = f"Estimates for {what if isinstance(what, str) else found.untruncated.id}"
    sections = [
        "\n".join(fit.taken),
        text_table(heading, [_parameter_row(fit, name) for name in found.estimates]) if found.estimates else "",
        found.warning,
        text_table("Goodness of fit", quality),
        CONDITIONS,
    ]
    return [each for each in sections if each]
