"""/assets/: the stylesheets and scripts, and BokehJS. Each is compressed once, not once for each visitor."""

import gzip
from functools import cache
from pathlib import PurePath

from explorer.assets import static_files
from explorer.serving.plain import PlainHandler

MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
"""Not from the mimetypes module, which on Windows takes them from a registry that is often wrong."""


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(static_files()[name], 6, mtime=0)


class AssetHandler(PlainHandler):
    def get(self, name: str) -> None:
        if name not in static_files():
            self.send_error(404)
            return
        self.set_header("Content-Type", f"{MEDIA_TYPES[PurePath(name).suffix]}; charset=utf-8")
        if "v" in self.request.arguments:
            self.set_header("Cache-Control", "public, max-age=31536000, immutable")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(_compressed(name))
        else:
            self.write(static_files()[name])

    head = get
