import re
import time

import networkx as nx
import psutil
from playwright.sync_api import expect

from critnode.workspace.state import Settings, Workspace
from tests.tasks import until

#: No method proves this one within a test.
HARD = Workspace.from_graph(nx.grid_2d_graph(14, 14), "Grid", Settings(budget=30))


def at_work(server):
    """Whether one of the server's workers is computing."""
    workers = [
        each for each in server.process.children(recursive=True) if "serve()" in "".join(each.cmdline())
    ]
    for _ in range(10):
        if any(each.status() == psutil.STATUS_RUNNING for each in workers):
            return True
        time.sleep(0.05)
    return False


def test_a_long_solve_shows_progress_can_be_cancelled_and_stops_when_its_visitor_has_gone(visitor, server):
    page = visitor.open(workspace=HARD).page
    progress = page.get_by_text(re.compile(r"best [\d,]+ ·"))
    expect(progress).to_be_visible()
    assert (visitor.canvas().size()[0], visitor.canvas().removed()) == (196, set())

    page.get_by_role("button", name="Cancel").click()
    expect(visitor.headline).to_contain_text("Not proven")
    expect(page.get_by_text("this is the best so far")).to_be_visible()
    assert 0 < len(visitor.settle().canvas().removed()) <= 30

    page.get_by_role("button", name="Run again").click()
    expect(progress).to_be_visible()
    expect(page.get_by_text("Not proven")).to_have_count(0)
    assert at_work(server)
    page.close()
    until(lambda: not at_work(server), 120)
