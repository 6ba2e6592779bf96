"""What pyproject.toml must declare, or an installation outside the checkout would lack it."""

import ast
import sys
from importlib.metadata import packages_distributions

from packaging.utils import canonicalize_name

from tests.deployment.project import DEPENDENCIES, PYPROJECT, ROOT

SOURCES = [path for top in ("engine", "explorer", "ogive") for path in (ROOT / top).rglob("*.py")]
SHIPPED = set(PYPROJECT["tool"]["setuptools"]["packages"])


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_import_is_a_declared_dependency():
    declared = {canonicalize_name(each.name) for each in DEPENDENCIES}
    provided = {
        module for module, owners in packages_distributions().items() if declared & set(map(canonicalize_name, owners))
    }
    imported = {module for path in SOURCES for module in imported_by(path)} - sys.stdlib_module_names - SHIPPED
    assert "numpy" in imported
    assert imported - provided == set()
