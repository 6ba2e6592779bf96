"""Serves the app, plays each scene, and saves it with a palette: as PNG, or as GIF if it moves."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from tests.browser import chromium
from tests.browser.visitor import PROJECTOR
from tests.pictures.scenes import PUBLIC, SCENES
from tests.serving import announced_port

FOLDER = Path(__file__).parents[2] / "docs" / "pictures"
SERVE = [sys.executable, "-m", "tests.pictures.server", "serve", "--port", "0", "--no-browser"]
FRAME_MS = 450


def with_palette(image):
    """Each entry is the commonest colour that it stands for, so that no background takes on a tint."""
    reduced = image.quantize(255, Image.Quantize.MAXCOVERAGE)
    # The entry rides in the alpha channel, so that the pairs can be counted as colours.
    pairs = Image.fromarray(np.dstack([image, reduced]))
    palette = np.zeros((255, 3), np.uint8)
    for _, (*colour, entry) in sorted(pairs.getcolors(image.width * image.height)):
        palette[entry] = colour
    reduced.putpalette(palette.tobytes())
    return reduced


def save(name, frames):
    """All frames share one palette, so that a GIF need only hold what changes."""
    width, height = frames[0].size
    strip = with_palette(Image.fromarray(np.vstack(frames)))
    first, *rest = (strip.crop((0, top, width, top + height)) for top in range(0, strip.height, height))
    path = FOLDER / f"{name}.{'gif' if rest else 'png'}"
    moving = {"save_all": True, "append_images": rest, "duration": FRAME_MS, "loop": 0} if rest else {}
    first.save(path, optimize=True, **moving)
    print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)


def main(*names):
    if unknown := [name for name in names if name not in SCENES]:
        sys.exit(f"no picture is called {unknown[0]}: choose from {', '.join(SCENES)}")
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as data:
        env = {key: value for key, value in os.environ.items() if not key.startswith(("OGIVE_", "REDIS_URL"))}
        with announced_port(SERVE, env=env | {"OGIVE_PUBLIC_HOST": PUBLIC, "OGIVE_DATA_DIR": data}) as port:
            rules = f"--host-resolver-rules=MAP {PUBLIC} 127.0.0.1:{port}, MAP * ~NOTFOUND"
            with chromium.launched([*chromium.FLAGS, rules, "--no-proxy-server", "--disable-lcd-text"]) as browser:
                for name in names or SCENES:
                    with browser.new_context(viewport=PROJECTOR) as context:
                        save(name, SCENES[name](context, f"http://127.0.0.1:{port}/"))


if __name__ == "__main__":
    main(*sys.argv[1:])
