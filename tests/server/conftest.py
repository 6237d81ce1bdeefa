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


@pytest.fixture
def opened(browser, served):
    """Opens a tab, and afterwards fails on any script error, breach of the policy or request to another place."""
    complaints, tabs = [], []

    def open_tab(address=served.address, **device):
        # With no graphics card, the spinner takes the processor from the search.
        tab = browser.new_page(**{"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"} | device)
        tabs.append(tab)
        tab.set_default_timeout(120_000)
        tab.on("console", lambda said: said.text.startswith("Failed to load") or complaints.append(said.text))
        tab.on("pageerror", complaints.append)
        tab.on("request", lambda request: address.partition("/?")[0] in request.url or complaints.append(request.url))
        tab.goto(address)
        return tab

    yield open_tab
    for tab in tabs:
        tab.close()
    assert complaints == []
