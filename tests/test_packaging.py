"""What an installation outside the checkout would lack."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    markers = [path for top in ("engine", "explorer") for path in (ROOT / top).rglob("__init__.py")]
    assert set(listed) == {".".join(path.parent.relative_to(ROOT).parts) for path in markers} | {"ogive_assets"}
