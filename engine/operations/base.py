"""What an operation builds on. Beside it are text.py, decay.py (its tails) and known.py (closed forms)."""

from engine.operations.continuous_formula import ContinuousFormula, Integrated, Reweighted
from engine.operations.discrete_formula import DiscreteFormula, Summed, crowding, is_whole
from engine.operations.formula import Formula, raw_moments_of
from engine.operations.refusals import NotOffered, checked

__all__ = [
    "ContinuousFormula",
    "DiscreteFormula",
    "Formula",
    "Integrated",
    "NotOffered",
    "Reweighted",
    "Summed",
    "checked",
    "crowding",
    "is_whole",
    "raw_moments_of",
]
