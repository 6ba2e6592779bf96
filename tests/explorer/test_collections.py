"""When the garbage of the pages that have gone is collected."""

import asyncio
import gc

import panel.io.document
from bokeh.document import Document

from explorer import hooks
from explorer.page.component import Hosted
from explorer.pages import components


def test_a_collection_is_put_off_until_it_may_no_longer_wait(monkeypatch):
    monkeypatch.setattr(panel.io.document, "_garbage_collect", panel.io.document._garbage_collect)
    monkeypatch.setattr(hooks, "GC_DEBOUNCE", 0.01)
    monkeypatch.setattr(hooks, "_hosted", type(hooks._hosted)())
    pages = [Hosted(components()[0], {}, ()).page for _ in range(3)]
    roots = [page.get_root(Document()) for page in pages]
    pages[0]._cleanup(roots[0])
    asked = []

    def may_wait(gone):
        asked.append(gone)
        return len(asked) < 3

    async def until_collected():
        collected = asyncio.Event()
        monkeypatch.setattr(gc, "collect", collected.set)
        hooks.put_off_collections(may_wait)
        panel.io.document._garbage_collect()
        await asyncio.wait_for(collected.wait(), 60)

    asyncio.run(until_collected())
    for page, root in zip(pages[1:], roots[1:], strict=True):
        page._cleanup(root)
    assert asked == [1, 1, 1]
