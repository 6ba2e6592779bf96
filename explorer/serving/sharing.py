"""The link to the current view, as others can open it, with its QR code and the HTML that embeds it."""

from functools import partial
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

from explorer.page import workers
from explorer.page.templates import TEMPLATES
from explorer.serving.addresses import Address, is_loopback
from explorer.serving.plain import PlainHandler
from explorer.text.qr import code_for

LONGEST_IN_CODE = 1000
"""Characters. A code with more is too fine for a phone to read from a screen."""


class Shared(NamedTuple):
    link: str
    code: str | None
    """The QR code, as a data URI."""
    is_local: bool
    """Whether the link opens only on this computer."""
    is_private: bool
    """Whether that is because the server listens only to it."""


async def shared(page_url: str, query: str, address: Address) -> Shared:
    """`page_url` is the page as the browser knows it, without a query. Raises ValueError if it is no URL."""
    parts = urlsplit(page_url[:500])
    is_local = is_loopback(parts.hostname or "")
    roots = (
        address.shared_urls() if is_local else [f"{'https' if parts.scheme == 'https' else 'http'}://{parts.netloc}"]
    )
    page = urljoin(roots[0] if roots else f"http://{parts.netloc}", f"/{parts.path.lstrip('/')}")
    link = f"{page}?{query}".removesuffix("?")
    code = await workers.in_time(partial(code_for, link)) if len(link) <= LONGEST_IN_CODE else None
    return Shared(link, code, not roots, address.is_private)


async def share_panel(page_url: str, query: str, title: str, address: Address) -> str:
    view = await shared(page_url, query, address)
    embedded = f"{view.link}{'&' if query else '?'}embed=1"
    return TEMPLATES.get_template("share.html").render(**view._asdict(), embedded=embedded, title=title)


class Share(PlainHandler):
    """/share. The panel is text for the page's own dialog, and no page in itself."""

    def initialize(self, address: Address) -> None:
        self._address = address

    async def get(self) -> None:
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.set_header("X-Content-Type-Options", "nosniff")
        url, query, title = (self.get_argument(key, "") for key in ("url", "query", "title"))
        try:
            self.write(await share_panel(url, query, title, self._address))
        except ValueError:
            self.send_error(400)
