import pytest
from serving import Served


@pytest.fixture(scope="session")
def running(tmp_path_factory):
    with Served(tmp_path_factory.mktemp("kept")) as server:
        yield server
        assert "Traceback" not in server.end()[1]


@pytest.fixture
def served(running):
    """The one server of all these tests, with no work."""
    running.do("simply", action="clear")
    return running
