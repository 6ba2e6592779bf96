"""A folder for each page. Whatever folder stands here is served; docs/extending.md says what it holds."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.page.component import Page
    from explorer.page.view import View

ROOT = Path(__file__).parent
FOLDERS = tuple(sorted(path.parent.name for path in ROOT.glob("*/page.py")))


def components() -> "list[type[Page]]":
    """In the order of the header. This imports Panel."""
    from explorer.page.component import view_of

    modules = [import_module(f"{__name__}.{name}.page") for name in FOLDERS]
    found = [getattr(module, name) for module in modules for name in module.__all__]
    return sorted(found, key=lambda page: view_of(page).menu[1])


@cache
def views() -> "dict[str, type[View[Any]]]":
    """By their routes. This imports Panel."""
    from explorer.page.component import view_of

    return {view_of(page).route: view_of(page) for page in components()}
