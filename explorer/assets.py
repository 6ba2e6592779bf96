"""The stylesheet, scripts and templates, wherever they are installed."""

import hashlib
from functools import cache
from importlib import resources
from pathlib import Path

import jinja2

_CHECKOUT = Path(__file__).parent.parent / "assets"
ROOT = _CHECKOUT if (_CHECKOUT / "static" / "ogive.css").exists() else Path(str(resources.files("ogive_assets")))
STATIC = ROOT / "static"


@cache
def static_url(name: str) -> str:
    """With a hash of the content, which lets browsers keep the file until it changes."""
    return f"assets/{name}?v={hashlib.sha256((STATIC / name).read_bytes()).hexdigest()[:10]}"


TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(ROOT / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.globals.update(static_url=static_url, zip=zip)
