"""Sums and differences of independent variables, and the sum or mean of n draws."""

from fractions import Fraction

from engine.distribution import Distribution
from engine.operations.affine import Line, affine
from engine.operations.base import NotOffered, checked
from engine.operations.closed_sums import simplified
from engine.operations.continuous_sums import ContinuousSum
from engine.operations.discrete_sums import DiscreteSum
from engine.operations.known import plain
from engine.operations.maps import nearest_float
from engine.operations.mixtures import ContinuousMixture
from engine.operations.shifted_sums import ShiftedSum
from engine.operations.tables import table
from engine.operations.text import ATOM, PRODUCT, SUM, as_written, call, text_of
from engine.operations.totals import Term, Terms, Total
from engine.operations.wording import Wording
from engine.parameters import LOCATION, POSITIVE_COUNT, SCALE

MOST_DRAWS = 10_000
"""In all, where there is no closed form."""


def add(first: Distribution, second: Distribution) -> Distribution:
    """The distribution of X + Y, for independent X and Y."""
    return _of_two(checked("first", first), checked("second", second), 1)


def subtract(first: Distribution, second: Distribution) -> Distribution:
    """The distribution of X - Y, for independent X and Y."""
    return _of_two(checked("first", first), checked("second", second), -1)


def sum_of(d: Distribution, n: int) -> Distribution:
    """The distribution of the sum of n independent draws."""
    return _of_draws("sum", checked("d", d), int(POSITIVE_COUNT.check("n", n)))


def mean_of(d: Distribution, n: int) -> Distribution:
    """The distribution of the mean of n independent draws."""
    return _of_draws("mean", checked("d", d), int(POSITIVE_COUNT.check("n", n)))


def branches(terms: Terms) -> list[tuple[Fraction, Distribution]]:
    """A sum that has a mixture among its terms is itself one: of sums with each of its parts in place of one draw."""
    for index, (law, factor, draws) in enumerate(terms.each):
        if isinstance(law, ContinuousMixture):
            remaining = (Term(law, factor, draws - 1),) if draws > 1 else ()
            rest = Terms(terms.each[:index] + remaining + terms.each[index + 1 :], terms.offset)
            totals = [_law(simplified(rest + _terms_of(part).changed(factor))) for part in law.sources]
            return list(zip(law._shares, totals, strict=True))
    return []


def _of_two(first: Distribution, second: Distribution, sign: int) -> Distribution:
    text = f"{text_of(first, SUM)} {'+' if sign > 0 else '-'} {text_of(second, PRODUCT)}"
    rest = "x-t" if sign > 0 else "x+t"
    if second.discrete:
        formula = rf"f(x)=\sum_t f_1({rest})\,f_2(t)"
    elif first.discrete:
        formula = rf"f(x)=\sum_t f_1(t)\,f_2({'x-t' if sign > 0 else 't-x'})"
    else:
        formula = rf"f(x)=\int f_1({rest})\,f_2(t)\,dt"
    wording = Wording(text, (first, second), SUM, "Sum of 2" if sign > 0 else "Difference of 2", formula)
    return _made(_terms_of(first) + _terms_of(second).changed(Fraction(sign)), wording)


def _of_draws(name: str, d: Distribution, n: int) -> Distribution:
    terms, formula = _terms_of(d).repeated(n), rf"f(x)=f_1^{{*{n}}}(x)"
    if name == "mean":
        terms, formula = terms.changed(Fraction(1, n)), rf"f(x)={'' if d.discrete else n}\,f_1^{{*{n}}}({n}x)"
    return _made(terms, Wording(call(name, d, n), (d,), ATOM, f"{name.capitalize()} of {n}", formula))


def _terms_of(d: Distribution) -> Terms:
    """Shifts and factors are taken out, and with them the rounding that they would bring to every density."""
    d = plain(d)
    if isinstance(d, Total):
        return d.terms
    if isinstance(d, Line):
        return _terms_of(d.parts[0]).changed(*d.line.fractions)
    if d.support[0] == d.support[1] and d.discrete:
        return Terms((), as_written(d.support[0]))
    if d._location and (shift := d.values[d._location]):
        return Terms((Term(d.replace(**{d._location: 0})),), as_written(shift))
    return Terms((Term(d),))


def _made(terms: Terms, wording: Wording) -> Distribution:
    terms = simplified(terms)
    if abs(terms.offset) > LOCATION.high or any(nearest_float(abs(term.factor)) not in SCALE for term in terms.each):
        raise NotOffered("A sum is offered with shifts up to 1e300, and with factors from 1e-300 to 1e300.")
    if terms.draws > MOST_DRAWS:
        raise NotOffered(f"A sum without a closed form is offered for up to {MOST_DRAWS:,} draws.")
    law = _law(terms, wording)
    if terms.draws > 1:
        return law
    return wording.of(law) if plain(law).id == "formula" else wording._replace(formula="").of(law)


def _law(terms: Terms, wording: Wording | None = None) -> Distribution:
    if not terms.each:
        return table([nearest_float(terms.offset)], [1])
    if terms.draws == 1:
        law, factor, _ = terms.each[0]
        return (
            law if factor == 1 and not terms.offset else affine(law, nearest_float(factor), nearest_float(terms.offset))
        )
    wording = wording or Wording(terms.text, tuple(term.law for term in terms.each))
    discrete = tuple(term for term in terms.each if term.law.discrete)
    continuous = tuple(term for term in terms.each if not term.law.discrete)
    if not continuous:
        return DiscreteSum(terms, wording)
    if not discrete:
        return ContinuousSum(terms, wording)
    return ShiftedSum(terms, wording, _law(Terms(discrete, terms.offset)), _law(Terms(continuous)))
