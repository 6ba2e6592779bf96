"""Answers that need no session: the liveness check, and the plain page that stands in for one that cannot be shown."""

from typing import Any

from tornado.web import RequestHandler

from explorer.assets import page_style
from explorer.page.templates import TEMPLATES

RETRY_SECONDS = 15

MESSAGES = {
    404: ("There is no such page", "The link may have been cut short or mistyped."),
    500: ("This page could not be shown", "Something went wrong on the server, which has made a note of it."),
    503: (
        "Sorry, every seat is taken",
        "The server has as many visitors as it can serve well. "
        "Keep this page open: it tries again by itself, and your link opens as soon as there is room.",
    ),
}
REFUSED = ("This request could not be understood", "The link may have been damaged on its way.")


class PlainHandler(RequestHandler):
    """Tornado logs the cause of a failure. The visitor gets a sentence."""

    def write_error(self, status_code: int, **_: Any) -> None:
        self.say(*MESSAGES.get(status_code, REFUSED), RETRY_SECONDS if status_code == 503 else None)

    def say(self, heading: str, text: str, retry: int | None = None) -> None:
        self.set_header("Cache-Control", "no-store")
        if retry:
            self.set_header("Retry-After", retry)
        page = TEMPLATES.get_template("message.html").render(
            heading=heading,
            text=text,
            retry=retry,
            home=self._way_home(),
            # In the page itself, since a proxy may send the request for a stylesheet elsewhere.
            style=page_style(),
        )
        self.finish(page)

    def _way_home(self) -> str:
        """Relative, since a proxy may have taken a part of the path away."""
        prefix, path = getattr(self.application, "prefix", ""), self.request.path
        if not path.startswith(f"{prefix}/"):
            return f"{prefix}/"
        return "../" * (path.removeprefix(prefix).count("/") - 1) or "./"


class Missing(PlainHandler):
    def prepare(self) -> None:
        self.send_error(404)


class Liveness(PlainHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"/liveness": True})

    head = get
