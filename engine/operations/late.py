"""The operations, imported when they are first used."""

import importlib
from typing import Any


class _Module:
    def __init__(self, name: str) -> None:
        self.name = name

    def __getattr__(self, member: str) -> Any:
        return lambda *values: getattr(importlib.import_module(f"engine.operations.{self.name}"), member)(*values)


changes, sums, orders = _Module("changes"), _Module("sums"), _Module("orders")
affine, mixture = _Module("affine").affine, _Module("mixtures").mixture
table, truncate = _Module("tables").table, _Module("truncation").truncate
