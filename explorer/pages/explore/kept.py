"""The part of Explore's view that keeps pieces of HTML, so that a move does not render them again."""

from collections.abc import Callable
from functools import partial

from jinja2.runtime import Macro

from engine import Parameter
from explorer.pages.explore import solving
from explorer.pages.explore.solved import SolvedView


class KeptView(SolvedView):
    def part(self, macro: Macro) -> str:
        """A part of a slot that changes more seldom than the rest, and is rendered only then."""
        return self.store.derive(f"part {macro.name}", partial(macro, self))

    def _kept(self, name: str, subject: object, render: Callable[[], str]) -> str:
        """For HTML that reads the distribution, but changes only with this subject."""
        html: str
        before, html = self.store.held.get(name, (None, ""))
        if subject != before:
            html = render()
            self.store.held[name] = subject, html
        return html

    def control(self, slider: Macro, each: Parameter) -> str:
        state, key, text = self.state, each.name, self.solved_texts.get(each.name)
        subject = state.given.kind, state.given.values[key], state.sliders[key], state.rejected.get(key), text
        return self._kept(f"control {key}", subject, lambda: slider(state, key, each.meaning, each.symbol, text))

    def ways(self, macro: Macro) -> str:
        state = self.state
        return self._kept("ways", (state.given.kind, state.rejected.get("form")), lambda: macro(state))

    def solving_menu(self, menu: Macro) -> str:
        state, given = self.state, self.state.given
        subject = given.kind, given.d.discrete, state.solve
        return self._kept(
            "solve", subject, lambda: menu(state, "solve", "Solve for", solving.choices(given, state.solve))
        )
