"""The part of Explore's view that keeps the answer to "Solve for"."""

from engine.queries.solving import Solutions
from explorer.page.store import Remembered
from explorer.page.view import View
from explorer.pages.explore import solving
from explorer.pages.explore.state import ExploreState


class SolvedView(View[ExploreState]):
    _solved = Remembered[tuple[solving.Question, Solutions] | None](None)

    def _solve(self) -> None:
        state, question = self.state, self.state.question()
        if question is None:
            self._solved = None
            return
        if not (self._solved and self._solved[0] == question):
            self._solved = question, question.solutions()
        found = self._solved[1]
        if found.values and tuple(map(state.given.values.get, question.names)) not in found.values:
            state.take_solution(found.values[0])

    @property
    def solved(self) -> solving.Answer | None:
        state = self.state
        return self._solved and solving.answer(*self._solved, state.given, self._solved_digits)

    @property
    def _solved_digits(self) -> int:
        state = self.state
        tails = [float(min(level.value, 1 - level.value)) for level in (state.prob, state.prob2) if level is not None]
        return max(min(state.digits, *map(state.dist.digits, tails)), 1)

    @property
    def solved_texts(self) -> dict[str, str]:
        """For the boxes of the unknowns, which would show seventeen digits."""
        if not self._solved:
            return {}
        given, digits = self.state.given, self._solved_digits
        unknowns = (each for each in given.parameters if each.name in self.state.unknowns)
        return {each.name: solving.value_text(each, given.values[each.name], digits) for each in unknowns}

    def _root(self, index: str) -> None:
        self._solve()
        for values in solving.in_order(self._solved[1])[int(index) :][:1] if self._solved else ():
            self.state.take_solution(values)
