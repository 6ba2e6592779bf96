"""The link to the current view, as others can open it, with its QR code and the HTML that embeds it."""

import asyncio
from functools import partial
from urllib.parse import urljoin, urlsplit

from explorer.page import workers
from explorer.page.budget import Budget, Overrun
from explorer.page.templates import TEMPLATES
from explorer.serving.addresses import Address, is_loopback
from explorer.serving.plain import PlainHandler
from explorer.text.qr import code_for

LONGEST_IN_CODE = 1000
"""Characters. A code with more is too fine for a phone to read from a screen."""


async def _code_in_time(link: str) -> str | None:
    if len(link) > LONGEST_IN_CODE:
        return None
    try:
        return Budget().run(partial(code_for, link))
    except Overrun:
        return await asyncio.wrap_future(workers.submit(partial(code_for, link)))


async def share_panel(page_url: str, query: str, title: str, address: Address) -> str:
    """`page_url` is the page as the browser knows it, without a query."""
    parts = urlsplit(page_url[:500])
    is_local = is_loopback(parts.hostname or "")
    roots = (
        address.shared_urls() if is_local else [f"{'https' if parts.scheme == 'https' else 'http'}://{parts.netloc}"]
    )
    page = urljoin(roots[0] if roots else f"http://{parts.netloc}", f"/{parts.path.lstrip('/')}")
    link = f"{page}?{query}".removesuffix("?")
    return TEMPLATES.get_template("share.html").render(
        link=link,
        embedded=f"{page}?{query}{'&' if query else ''}embed=1",
        title=title,
        code=await _code_in_time(link),
        is_local=not roots,
        is_private=address.is_private,
    )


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
