"""The stylesheet, scripts and templates, wherever they are installed."""

import hashlib
from functools import cache
from importlib import resources
from pathlib import Path

import jinja2

_CHECKOUT = Path(__file__).parent.parent / "assets"
ROOT = _CHECKOUT if (_CHECKOUT / "static" / "ogive.css").exists() else Path(str(resources.files("ogive_assets")))


@cache
def static_files() -> dict[str, bytes]:
    """Ogive's own, and the one bundle of BokehJS that the figures need."""
    own = [path for path in (ROOT / "static").iterdir() if path.suffix in (".css", ".js", ".svg")]
    bokeh = Path(str(resources.files("bokeh"))) / "server" / "static" / "js" / "bokeh.min.js"
    return {path.name: path.read_bytes() for path in (*own, bokeh)}


@cache
def static_url(name: str) -> str:
    """With a hash of the content, which lets browsers keep the file until it changes."""
    return f"assets/{name}?v={hashlib.sha256(static_files()[name]).hexdigest()[:10]}"


TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(ROOT / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.globals.update(static_url=static_url, zip=zip)
