"""requirements.txt, which `make pins` writes."""

import re
from importlib.metadata import distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.deployment.project import DEPENDENCIES, ROOT

LINES = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line and not line.startswith("#")]
PLATFORMS = {
    "Linux": {"sys_platform": "linux", "os_name": "posix"},
    "Darwin": {"sys_platform": "darwin", "os_name": "posix"},
    "Windows": {"sys_platform": "win32", "os_name": "nt"},
}


def on(system, requirements):
    environment = {"platform_system": system, "extra": "", **PLATFORMS[system]}
    return [each for each in requirements if not each.marker or each.marker.evaluate(environment)]


def pins(system):
    chosen = on(system, map(Requirement, LINES))
    return {canonicalize_name(each.name): str(each.specifier).removeprefix("==") for each in chosen}


def unmet(system, requirements):
    pinned = pins(system)
    return [
        str(each)
        for each in on(system, requirements)
        if (name := canonicalize_name(each.name)) not in pinned or pinned[name] not in each.specifier
    ]


def test_each_line_pins_one_release_by_name():
    assert [line for line in LINES if not re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/@#]+)?", line)] == []


@pytest.mark.parametrize("system", PLATFORMS)
def test_the_pins_meet_the_declared_dependencies(system):
    assert unmet(system, DEPENDENCIES) == []


@pytest.mark.parametrize("system", PLATFORMS)
def test_the_pins_meet_each_others_needs(system):
    """As far as this environment can tell: another release than the pinned one may have other needs."""
    pinned = pins(system)
    known = [each for each in distributions() if pinned.get(canonicalize_name(each.name)) == each.version]
    assert known
    assert unmet(system, [Requirement(text) for each in known for text in each.requires or []]) == []
