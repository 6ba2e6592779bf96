"""One visit to a page under `ogive serve`: its component, in a Panel template with the header."""

from functools import cache

import panel as pn
from bokeh.events import ConnectionLost
from bokeh.models import CustomJS

from explorer import pages
from explorer.page.component import Hosted, Page, view_of
from explorer.page.display import Display
from explorer.page.links import link_of
from explorer.page.templates import TEMPLATES
from explorer.serving.files import static_url


@cache
def _menu() -> dict[str, list[tuple[str, str]]]:
    groups: dict[str, list[tuple[str, str]]] = {}
    for view in map(view_of, pages.components()):
        groups.setdefault(view.menu[0], []).append((view.route[1:] or "./", view.heading))
    return groups


def open_session(page_type: type[Page], has_classes: bool) -> pn.Template:
    document, link = pn.state.curdoc, link_of(pn.state.session_args)
    assert document is not None
    display = Display.of(link)
    visit = Hosted(page_type, link, display.notes)
    # Bokeh's own reconnection would find a server that knows nothing of the page. connection.js reloads the link.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    document.js_on_event(ConnectionLost, CustomJS(code="Ogive.restore()"))
    template = pn.Template(TEMPLATES.get_template("app.html"))
    template.add_panel("page", visit.page)
    variables = {"visit": visit, "display": display, "menu": _menu(), "static_url": static_url}
    for name, value in (variables | {"has_classes": has_classes}).items():
        template.add_variable(name, value)
    return template
