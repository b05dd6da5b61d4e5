import os

import pytest

from tests.browser.driving import NoBrowser, Server, Visitor, chromium


@pytest.fixture(scope="session")
def browser():
    try:
        with chromium() as found:
            yield found
    except NoBrowser as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


@pytest.fixture(scope="session")
def server(browser):
    with Server(CRITNODE_GONE_SECONDS="2") as running:
        yield running


@pytest.fixture
def arrive(browser, server):
    """Makes visitors, and fails the test if one of them met an error or made an outside request."""
    visitors, logged = [], len(server.log())

    def new_visitor(at=server, **options):
        visitors.append(Visitor(browser, at, **options))
        return visitors[-1]

    yield new_visitor
    for each in visitors:
        each.context.close()
    assert [url for each in visitors for url in each.outside_requests] == []
    assert [error for each in visitors for error in each.script_errors] == []
    assert "Traceback" not in server.log()[logged:], server.log()[logged:]


@pytest.fixture
def visitor(arrive):
    return arrive()
