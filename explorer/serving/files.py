"""/assets/: the stylesheets and scripts, with BokehJS and Panel's. Each is compressed only once."""

import gzip
import hashlib
from functools import cache
from importlib import resources
from pathlib import Path, PurePath
from typing import NamedTuple

from explorer import assets, pages
from explorer.serving.plain import PlainHandler

MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
"""Not from the mimetypes module, which on Windows takes them from a registry that is often wrong."""


class Asset(NamedTuple):
    compressed: bytes
    version: str

    @property
    def content(self) -> bytes:
        """No browser asks for this, so it is not kept."""
        return gzip.decompress(self.compressed)


def _panel_script() -> bytes:
    """Panel's script does not load without Bokeh's widgets and tables. A component's module comes through the shims."""
    bokeh, panel = (Path(str(resources.files(name))) for name in ("bokeh", "panel"))
    paths = [
        *(panel / "dist" / "bundled" / "reactiveesm").rglob("es-module-shims.min.js"),
        *(bokeh / "server" / "static" / "js" / f"bokeh{part}.min.js" for part in ("", "-widgets", "-tables")),
        panel / "dist" / "panel.min.js",
    ]
    lines = (line for path in paths for line in [*path.read_bytes().splitlines(), b";"])
    kept = (line for line in lines if not line.startswith(b"//# sourceMappingURL"))
    return b"\n".join([b"self.esmsInitOptions = { shimMode: true };", *kept])


@cache
def static_files() -> dict[str, Asset]:
    header = assets.app_style()
    contents = {
        **{name: (assets.STATIC / name).read_bytes() for name in ("logo.svg", "display.js")},
        **{f"{name}.css": (assets.page_style(name) + header).encode() for name in pages.FOLDERS},
        "ogive.js": assets.app_script().encode(),
        "student.css": assets.student_style().encode(),
        "student.js": assets.student_script().encode(),
        "panel.js": _panel_script(),
    }
    return {
        name: Asset(gzip.compress(content, 6, mtime=0), hashlib.sha256(content).hexdigest()[:10])
        for name, content in contents.items()
    }


def static_url(name: str) -> str:
    """With a hash of the content, which lets browsers keep the file until it changes."""
    return f"assets/{name}?v={static_files()[name].version}"


class AssetHandler(PlainHandler):
    def compute_etag(self) -> str | None:
        """Tornado would hash the whole file for each request."""
        asset = static_files().get(self.path_args[0])
        return asset and f'W/"{asset.version}"'

    def get(self, name: str) -> None:
        if name not in static_files():
            self.send_error(404)
            return
        self.set_header("Content-Type", f"{MEDIA_TYPES[PurePath(name).suffix]}; charset=utf-8")
        if "v" in self.request.arguments:
            self.set_header("Cache-Control", "public, max-age=31536000, immutable")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(static_files()[name].compressed)
        else:
            self.write(static_files()[name].content)

    head = get
