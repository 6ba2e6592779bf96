"""A folder for each page. Whatever folder stands here is served; docs/extending.md says what it holds."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from explorer.page.component import Page

ROOT = Path(__file__).parent
FOLDERS = tuple(sorted(path.parent.name for path in ROOT.glob("*/page.py")))


def components() -> "list[type[Page]]":
    """In the order of the header. This imports Panel."""
    from explorer.page.component import view_of

    modules = [import_module(f"{__name__}.{name}.page") for name in FOLDERS]
    found = [getattr(module, name) for module in modules for name in module.__all__]
    return sorted(found, key=lambda page: view_of(page).menu[1])
