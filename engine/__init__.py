"""Probability distributions with nine correct digits in both tails. The manual is docs/engine.md.

The public surface is `__all__`, and the members of these names that have no leading underscore.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

from engine import catalogue
from engine.continuous import Continuous as Continuous
from engine.discrete import Discrete as Discrete
from engine.discrete import RandomisedQuantile as RandomisedQuantile
from engine.distribution import Distribution as Distribution
from engine.expressions.errors import FormulaError as FormulaError
from engine.families.multivariate.base import Multivariate as Multivariate
from engine.families.multivariate.binormal import Binormal as Binormal
from engine.families.multivariate.hypergeometric import MultivariateHypergeometric as MultivariateHypergeometric
from engine.families.multivariate.multinomial import Multinomial as Multinomial
from engine.families.multivariate.multinormal import Multinormal as Multinormal
from engine.operations.base import NotOffered as NotOffered
from engine.operations.reading import parse as parse
from engine.parameters import Domain as Domain
from engine.parameters import Parameter as Parameter
from engine.parameters import ParameterError as ParameterError

FAMILIES: Mapping[str, type[Distribution]] = MappingProxyType(catalogue.gather())
"""Every univariate family by its id, the best known of each group first."""

if TYPE_CHECKING:
    from engine.families.names import *  # noqa: F403
else:
    _families = {family.__name__: family for family in FAMILIES.values()}
    globals().update(_families)
    __all__ = [
        "FAMILIES",
        "Binormal",
        "Continuous",
        "Discrete",
        "Distribution",
        "Domain",
        "FormulaError",
        "Multinomial",
        "Multinormal",
        "Multivariate",
        "MultivariateHypergeometric",
        "NotOffered",
        "Parameter",
        "ParameterError",
        "RandomisedQuantile",
        "parse",
        *_families,
    ]
