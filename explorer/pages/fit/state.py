"""Everything that a fit link holds, which is never the visitor's data. The keys are listed in docs/fit.md."""

from explorer.pages.fit.model_state import ModelParameters, ModelState
from explorer.pages.fit.testing_state import TestingParameters, TestingState


class FitParameters(TestingParameters, ModelParameters):
    """The data, what is fitted to them, and what is tested."""


class FitState(FitParameters, TestingState, ModelState):
    """Each part adds its own rules to those of the next."""
