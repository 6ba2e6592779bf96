import pytest

from tests.debian import NGINX
from tests.deployment.project import run


@pytest.fixture(scope="session", autouse=True)
def _own_class_store(tmp_path_factory):
    """No server that a test starts may find the classes of whoever runs the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OGIVE_DATA_DIR", str(tmp_path_factory.mktemp("classes")))
        for name in ("REDIS_URL", "OGIVE_CLASSES"):
            patch.delenv(name, raising=False)
        yield


@pytest.fixture(scope="session")
def nginx_program():
    return NGINX.required()


@pytest.fixture(scope="session")
def certificate(nginx_program, tmp_path_factory):
    """A folder with a self-signed site.pem and its site.key."""
    folder = tmp_path_factory.mktemp("certificate")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=ogive.test -out site.pem -keyout site.key"
    run(*command.split(), cwd=folder)
    return folder
