"""The templates: the shared ones in assets/templates, and each page's own under the name of its folder."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from explorer import assets, pages
from explorer.classroom import activities
from explorer.page import editing
from explorer.text import families, formatting, remarks

if TYPE_CHECKING:
    from explorer.page.view import View


class _Unindented(jinja2.FileSystemLoader):
    """Indentation would be a fifth of what is sent."""

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        source, path, is_current = super().get_source(environment, template)
        return re.sub(r"\n[ ]+", "\n", source), path, is_current


TEMPLATES = jinja2.Environment(
    loader=_Unindented([assets.ROOT / "templates", pages.ROOT, activities.ROOT]),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.globals.update(
    zip=zip, enumerate=enumerate, fmt=formatting, families=families, editing=editing, remarks=remarks
)


def layout_of(view: "View[Any]", slots: Mapping[str, str], descriptions: Mapping[str, str]) -> Markup:
    """The whole page. Slots and descriptions that are not given are left empty."""
    template = TEMPLATES.get_template(f"{view.name}/layout.html")
    return Markup(template.render(page=view, slots=slots, descriptions=descriptions))
