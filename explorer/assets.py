"""The stylesheets, scripts and templates, wherever they are installed. Scripts and styles are joined, not built."""

from collections.abc import Iterable
from functools import cache
from importlib import resources
from pathlib import Path

from explorer import pages
from explorer.classroom import activities

_CHECKOUT = Path(__file__).parent.parent / "assets"
ROOT = _CHECKOUT if (_CHECKOUT / "static" / "logo.svg").exists() else Path(str(resources.files("ogive_assets")))
STATIC = ROOT / "static"
CLASS = STATIC / "class"


def _joined(paths: Iterable[Path]) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


@cache
def page_style(name: str = "") -> str:
    """What all pages share, and then this one's own: its style.css, and any others in its folder."""
    shared = (STATIC / "page" / f"{each}.css" for each in ("page", "narrow", "lean"))
    root = activities.ROOT if name in activities.FOLDERS else pages.ROOT
    own = root.glob(f"{name}/*.css") if name else []
    return _joined([*shared, *sorted(own, key=lambda path: (path.name != "style.css", path.name))])


def _page_script() -> str:
    return _joined([*sorted((STATIC / "page").glob("*.js")), *sorted(pages.ROOT.glob("*/script.js"))])


def component_script() -> str:
    """The module of every page's Panel component."""
    return f"{_page_script()}\nexport {{ render }};"


def _served_script(*paths: Path) -> str:
    return f'"use strict";\n{{\n{_page_script()}\n{_joined([CLASS / "socket.js", *paths])}\n}}'


def app_script() -> str:
    """For `ogive serve`: the same, and what the header, the URL, the connection and the lecturer need."""
    lecturer = (CLASS / f"{each}.js" for each in ("board", "leading", "projector", "buttons", "lecturer"))
    return _served_script(*lecturer, *sorted((STATIC / "app").glob("*.js")))


def app_style() -> str:
    """It comes after a page's own."""
    return _joined([STATIC / "app" / "app.css", CLASS / "lecturer.css"])


def student_script() -> str:
    return _served_script(CLASS / "following.js", CLASS / "answering.js", CLASS / "student.js")


def student_style() -> str:
    """It comes after the style of the page that the student follows."""
    return _joined([STATIC / "app" / "app.css", CLASS / "student.css", *sorted(activities.ROOT.glob("*/form.css"))])
