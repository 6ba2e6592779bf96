"""Probability distributions with nine correct digits in both tails. The manual is docs/engine.md.

The public surface is `__all__`, and the members of these names that have no leading underscore.
"""

from collections.abc import Mapping
from types import MappingProxyType

from engine.continuous import Continuous
from engine.discrete import Discrete, RandomisedQuantile
from engine.distribution import Distribution
from engine.families.continuous.beta import Beta
from engine.families.continuous.cauchy import Cauchy
from engine.families.continuous.chi import Chi
from engine.families.continuous.chi_square import ChiSquare
from engine.families.continuous.exponential import Exponential
from engine.families.continuous.f import F
from engine.families.continuous.gamma import Gamma
from engine.families.continuous.generalized_gamma import GeneralizedGamma
from engine.families.continuous.gumbel import GumbelMax, GumbelMin
from engine.families.continuous.half_normal import HalfNormal
from engine.families.continuous.hyperexponential import Hyperexponential
from engine.families.continuous.laplace import Laplace
from engine.families.continuous.logistic import Logistic
from engine.families.continuous.lognormal import Lognormal
from engine.families.continuous.maxwell import Maxwell
from engine.families.continuous.moyal import Moyal
from engine.families.continuous.normal import Normal
from engine.families.continuous.pareto import Pareto
from engine.families.continuous.rayleigh import Rayleigh
from engine.families.continuous.student_t import StudentT
from engine.families.continuous.triangular import Triangular
from engine.families.continuous.truncated_cauchy import TruncatedCauchy
from engine.families.continuous.uniform import Uniform
from engine.families.continuous.weibull import Weibull
from engine.families.discrete.bernoulli import Bernoulli
from engine.families.discrete.binomial import Binomial
from engine.families.discrete.compound_poisson import CompoundPoisson
from engine.families.discrete.geometric import Geometric
from engine.families.discrete.hypergeometric import Hypergeometric
from engine.families.discrete.logarithmic import Logarithmic
from engine.families.discrete.negative_binomial import NegativeBinomial
from engine.families.discrete.pascal import Pascal
from engine.families.discrete.poisson import Poisson
from engine.families.multivariate.base import Multivariate
from engine.families.multivariate.binormal import Binormal
from engine.families.multivariate.hypergeometric import MultivariateHypergeometric
from engine.families.multivariate.multinomial import Multinomial
from engine.families.multivariate.multinormal import Multinormal
from engine.families.noncentral.beta import NoncentralBeta
from engine.families.noncentral.chi_square import NoncentralChiSquare
from engine.families.noncentral.doubly_f import DoublyNoncentralF
from engine.families.noncentral.doubly_t import DoublyNoncentralT
from engine.families.noncentral.f import NoncentralF
from engine.families.noncentral.gamma import NoncentralGamma
from engine.families.noncentral.t import NoncentralT
from engine.parameters import Domain, Parameter, ParameterError

_CATALOGUE: tuple[type[Distribution], ...] = (
    Normal,
    Cauchy,
    Laplace,
    Logistic,
    GumbelMax,
    GumbelMin,
    Moyal,
    StudentT,
    ChiSquare,
    F,
    Chi,
    NoncentralT,
    NoncentralChiSquare,
    NoncentralF,
    NoncentralBeta,
    NoncentralGamma,
    DoublyNoncentralT,
    DoublyNoncentralF,
    Exponential,
    Gamma,
    Weibull,
    Lognormal,
    Pareto,
    HalfNormal,
    Rayleigh,
    Maxwell,
    GeneralizedGamma,
    Hyperexponential,
    Uniform,
    Beta,
    Triangular,
    TruncatedCauchy,
    Binomial,
    Poisson,
    Bernoulli,
    Geometric,
    NegativeBinomial,
    Pascal,
    Hypergeometric,
    CompoundPoisson,
    Logarithmic,
)

FAMILIES: Mapping[str, type[Distribution]] = MappingProxyType({family.id: family for family in _CATALOGUE})
"""Every univariate family by its id, the best known of each group first."""

__all__ = [
    "FAMILIES",
    "Bernoulli",
    "Beta",
    "Binomial",
    "Binormal",
    "Cauchy",
    "Chi",
    "ChiSquare",
    "CompoundPoisson",
    "Continuous",
    "Discrete",
    "Distribution",
    "Domain",
    "DoublyNoncentralF",
    "DoublyNoncentralT",
    "Exponential",
    "F",
    "Gamma",
    "GeneralizedGamma",
    "Geometric",
    "GumbelMax",
    "GumbelMin",
    "HalfNormal",
    "Hyperexponential",
    "Hypergeometric",
    "Laplace",
    "Logarithmic",
    "Logistic",
    "Lognormal",
    "Maxwell",
    "Moyal",
    "Multinomial",
    "Multinormal",
    "Multivariate",
    "MultivariateHypergeometric",
    "NegativeBinomial",
    "NoncentralBeta",
    "NoncentralChiSquare",
    "NoncentralF",
    "NoncentralGamma",
    "NoncentralT",
    "Normal",
    "Parameter",
    "ParameterError",
    "Pareto",
    "Pascal",
    "Poisson",
    "RandomisedQuantile",
    "Rayleigh",
    "StudentT",
    "Triangular",
    "TruncatedCauchy",
    "Uniform",
    "Weibull",
]
