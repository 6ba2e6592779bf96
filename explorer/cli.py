"""The `ogive` command. Panel is imported only to serve, so the calculator starts quickly."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

from engine import Domain, ParameterError
from engine.expressions.errors import FormulaError
from engine.inference.fitting.data import FitError
from engine.operations.refusals import NotOffered
from engine.version import __version__
from explorer.commands import calc as terminal
from explorer.commands import fit as fit_command
from explorer.commands import fit_model
from explorer.reading import ReadError
from explorer.serving.seats import MOST_VISITORS
from explorer.text.formatting import DIGITS, PROMISED_DIGITS
from explorer.text.parsing import InputError, read_in, refusal

DEFAULT_PORT = 5006
VISITORS_VARIABLE = "OGIVE_MAX_VISITORS"
CLASSES_VARIABLE = "OGIVE_CLASSES"


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line, without the usage text."""
        self.exit(2, f"ogive: {' '.join(message.split())}\n")


def build_parser() -> Parser:
    parser = Parser(prog="ogive", description="Explore probability distributions. With no command, open the app.")
    parser.add_argument("--version", action="version", version=f"ogive {__version__}")
    commands = parser.add_subparsers(dest="command")

    serve = commands.add_parser("serve", help="serve the app and open it in the browser")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=DEFAULT_PORT, help="0 picks a free one (default: %(default)s)")
    serve.add_argument("--prefix", default="", metavar="PATH", help="serve under this path, which a proxy keeps")
    serve.add_argument("--no-browser", action="store_true", help="do not open the browser")
    serve.add_argument(
        "--max-visitors", metavar="N", help=f"turn further ones away (default: {VISITORS_VARIABLE}, or {MOST_VISITORS})"
    )
    serve.add_argument("--no-classes", action="store_true", help=f"offer no live classes (or {CLASSES_VARIABLE}=off)")

    calc = commands.add_parser("calc", help="tails, quantiles and moments of one distribution")
    calc.add_argument("distribution", help="a family's name (see `ogive list`), or a formula in quotes")
    calc.add_argument("parameters", nargs="*", metavar="NAME=VALUE", help="those left out take their defaults")
    calc.add_argument("--x", action="append", default=[], help="give both tails at this value; may be repeated")
    calc.add_argument("--p", action="append", default=[], help="give both quantiles at this level; may be repeated")
    calc.add_argument("--digits", type=int, default=DIGITS, help=f"1 to {PROMISED_DIGITS} (default: %(default)s)")
    calc.add_argument("--json", action="store_true", help="print unrounded values as JSON")

    fit = commands.add_parser("fit", help="fit a family to a column of a data file")
    fit.add_argument("file", help="CSV, TSV, text or xlsx; - for standard input")
    fit_model.add_options(fit)
    fit_command.add_options(fit)
    fit.add_argument("--json", action="store_true", help="print unrounded values as JSON")

    listing = commands.add_parser("list", help="the families, or one family's parameters and limits")
    listing.add_argument("distribution", nargs="?")
    return parser


def _joined(words: Sequence[str]) -> list[str]:
    """Attach a negative value to its flag: argparse takes -1e3 and -1/6 for flags themselves.

    It would do so with a formula such as -exponential(2) too, but not once a space leads it.
    """
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--x", "--p", "--range", "--dist") and re.match(r"-[^-]", word):
            joined[-1] += f"={word}"
        elif joined[:1] == ["calc"] and re.match(r"-(?!-|h$)(.*[(\[|*/^+]|Z$)", word):
            joined.append(f" {word}")
        else:
            joined.append(word)
    return joined


def _most_visitors(flag: str | None) -> int:
    name, text = (
        ("max-visitors", flag)
        if flag is not None
        else (VISITORS_VARIABLE, os.environ.get(VISITORS_VARIABLE) or str(MOST_VISITORS))
    )
    return int(read_in(name, text, Domain(1, 100_000, integer=True)))


def _has_classes() -> bool:
    text = os.environ.get(CLASSES_VARIABLE) or "on"
    if text.lower() not in ("on", "off"):
        raise refusal(CLASSES_VARIABLE, text, "is not allowed: it must be on or off")
    return text.lower() == "on"


def main(arguments: Sequence[str] | None = None) -> int:
    words = _joined(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows has a legacy code page, without σ and ≤.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = build_parser()
    options, late = parser.parse_known_args(words or ["serve"])
    if late and (options.command != "calc" or any(word.startswith("-") for word in late)):
        parser.error(f"unrecognized arguments: {' '.join(late)}")
    try:
        if options.command == "calc":
            Domain(1, PROMISED_DIGITS, integer=True).check("digits", options.digits)
            d = terminal.read_distribution(options.distribution.strip(), options.parameters + late)
            print(terminal.calc(d, options.x, options.p, options.digits, options.json), flush=True)
        elif options.command == "fit":
            print(fit_command.run(options), flush=True)
        elif options.command == "list":
            print(terminal.catalogue(options.distribution), flush=True)
        else:
            from explorer.serving.server import serve

            Domain(0, 65535, integer=True).check("port", options.port)
            seats, has_classes = _most_visitors(options.max_visitors), _has_classes() and not options.no_classes
            serve(options.host, options.port, not options.no_browser, seats, options.prefix, has_classes)
    except (InputError, ParameterError, FormulaError, NotOffered, ReadError, FitError) as error:
        parser.error(str(error))
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. This keeps Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
