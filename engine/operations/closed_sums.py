"""Sums whose law is that of a family's member, as far as the families' own facts and the relations tell."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

import numpy as np

import engine
from engine.distribution import Distribution
from engine.families.gamma_based import GammaBased
from engine.operations.affine import affine
from engine.operations.known import plain
from engine.operations.maps import nearest_float
from engine.operations.outlines import is_even
from engine.operations.text import as_written
from engine.operations.totals import Term, Terms
from engine.parameters import ParameterError

Made = TypeVar("Made")


def simplified(terms: Terms) -> Terms:
    """With equal terms gathered, and each group that has a closed form replaced by it."""
    draws: dict[tuple[Distribution, Fraction], int] = {}
    for law, factor, count in terms.each:
        factor = abs(factor) if factor < 0 and is_even(law) else factor
        draws[law, factor] = draws.get((law, factor), 0) + count
    kept: list[Term] = []
    for (law, factor), count in draws.items():
        total = _within_limits(law._sum_of, count) if count > 1 else None
        new = Term(plain(total), factor) if total else Term(law, factor, count)
        if new.draws == 2:
            new = _within_limits(_joined, Term(law, factor), Term(law, factor)) or new
        for index, old in enumerate(kept):
            if joined := _within_limits(_joined, old, new):
                kept[index] = joined
                break
        else:
            kept.append(new)
    return Terms(tuple(kept), terms.offset)


def _within_limits(make: Callable[..., Made | None], *arguments: object) -> Made | None:
    try:
        return make(*arguments)
    except ParameterError:
        return None


def _joined(first: Term, second: Term) -> Term | None:
    if first.draws > 1 or second.draws > 1 or "formula" in (first.law.id, second.law.id):
        return None
    if first.law.discrete != second.law.discrete:
        return None
    # The relations need every family, and so cannot be loaded with the engine.
    from engine.relations.sums import difference_of_two, sum_of_two

    ratio = second.factor / first.factor
    own = first.factor if first.law.discrete else Fraction(1 if first.factor > 0 else -1)
    one, same, mirrored = (_multiple(d, k / own) for d, k in (first[:2], second[:2], (second.law, -second.factor)))
    if one and same and (total := _in_one_family(one, same) or sum_of_two(one, same)):
        return Term(total, own)
    if one and mirrored and ratio < 0 and (total := difference_of_two(one, mirrored)):
        return Term(total, own)
    return None


def _multiple(d: Distribution, factor: Fraction) -> Distribution | None:
    """If it is a family's member."""
    scaled = d if factor == 1 else plain(affine(d, nearest_float(factor), 0))
    return None if scaled.id == "formula" else scaled


def _in_one_family(first: Distribution, second: Distribution) -> Distribution | None:
    """`_sum_of(1)` names a member in the family of its sums, as an exponential among the gammas."""
    for rename in (lambda d: d._sum_of(1), _as_gamma):
        one, other = rename(first), rename(second)
        if one and other and type(one) is type(other) and (total := _added(one, other)):
            return total
    return None


def _as_gamma(d: Distribution) -> Distribution | None:
    if not isinstance(d, GammaBased) or d._form.power != 1 or d._form.start:
        return None
    return engine.NoncentralGamma(d._form.gamma.shape, d._form.gamma.mixing, d._form.scale / d._form.rate)


def _added(first: Distribution, second: Distribution) -> Distribution | None:
    """A parameter adds if two draws double it, adds in squares if they raise it by √2, and is otherwise shared.

    The characteristic function then has to agree.
    """
    if first._given or second._given:
        # Their parameters are rounded, and may agree only for that reason.
        return None
    twice = [first._sum_of(2), second._sum_of(2)]
    if not (twice[0] and twice[1] and type(twice[0]) is type(first)):
        return None
    values = {}
    for name, a in first.values.items():
        b, doubled = second.values[name], (twice[0].values[name], twice[1].values[name])
        if doubled == (2 * a, 2 * b):
            values[name] = nearest_float(as_written(a) + as_written(b))
        elif np.allclose(doubled, (math.sqrt(2) * a, math.sqrt(2) * b), rtol=1e-15, atol=0):
            values[name] = math.hypot(a, b)
        elif doubled == (a, b) and a == b:
            values[name] = a
        else:
            return None
    total = first.replace(**values)
    if isinstance(total, engine.NoncentralGamma) and not total.nc:
        total = engine.Gamma(total.shape, total.scale)
    spread = total.std() if total.has_moment(2) else total.isf(0.25) - total.ppf(0.25)
    t = 1 / (spread or 1)
    return total if abs(abs(total.cf(t)) - abs(first.cf(t) * second.cf(t))) < 1e-8 else None
