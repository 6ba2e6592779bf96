import pytest

from tests.browser.chromium import in_ci
from tests.deployment import nginx
from tests.deployment.project import run


@pytest.fixture(scope="session")
def nginx_program():
    return nginx.find() or (pytest.fail if in_ci() else pytest.skip)(nginx.MISSING)


@pytest.fixture(scope="session")
def certificate(nginx_program, tmp_path_factory):
    """A folder with a self-signed site.pem and its site.key."""
    folder = tmp_path_factory.mktemp("certificate")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=ogive.test -out site.pem -keyout site.key"
    run(*command.split(), cwd=folder)
    return folder
