"""The link to the current view, as others can open it, with its QR code and the HTML that embeds it."""

from urllib.parse import urlsplit

import segno

from explorer.assets import TEMPLATES
from explorer.serving.addresses import Address, is_loopback

LONGEST_IN_CODE = 1000
"""Characters. A code with more is too fine for a phone to read from a screen."""


def share_panel(page_url: str, query: str, title: str, address: Address) -> str:
    """`page_url` is the page as the browser knows it, without a query."""
    parts = urlsplit(page_url[:500])
    is_local = is_loopback(parts.hostname or "")
    roots = (
        address.shared_urls() if is_local else [f"{'https' if parts.scheme == 'https' else 'http'}://{parts.netloc}"]
    )
    page = (roots[0] if roots else f"http://{parts.netloc}").rstrip("/") + parts.path
    link = f"{page}?{query}".removesuffix("?")
    code = segno.make_qr(link, error="m") if len(link) <= LONGEST_IN_CODE else None
    return TEMPLATES.get_template("share.html").render(
        link=link,
        embedded=f"{page}?{query}{'&' if query else ''}embed=1",
        title=title,
        code=code and code.svg_data_uri(border=4, light="#fff", omitsize=True),
        is_local=not roots,
        is_private=address.is_private,
    )
