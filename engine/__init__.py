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
from engine.operations.changes import exp as exp
from engine.operations.changes import log as log
from engine.operations.changes import sqrt as sqrt
from engine.operations.density import density as density
from engine.operations.mixtures import mixture as mixture
from engine.operations.orders import maximum as maximum
from engine.operations.orders import minimum as minimum
from engine.operations.orders import order as order
from engine.operations.reading import parse as parse
from engine.operations.sums import mean_of as mean_of
from engine.operations.sums import sum_of as sum_of
from engine.operations.tables import table as table
from engine.operations.truncation import truncate as truncate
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
        "density",
        "exp",
        "log",
        "maximum",
        "mean_of",
        "minimum",
        "mixture",
        "order",
        "parse",
        "sqrt",
        "sum_of",
        "table",
        "truncate",
        *_families,
    ]
