import re
import time
from contextlib import suppress

import networkx as nx
import psutil
from playwright.sync_api import expect

from critnode.workspace.state import Settings, Workspace
from tests.browser.driving import Server
from tests.tasks import until

#: No method proves this one within a test.
HARD = Workspace.from_graph(nx.grid_2d_graph(14, 14), "Grid", Settings(budget=30))


def workers_of(server):
    found = []
    for each in server.process.children(recursive=True):
        # A compiler may end at any moment.
        with suppress(psutil.NoSuchProcess):
            found += [each] * ("serve()" in "".join(each.cmdline()))
    return found


def at_work(server):
    """Whether one of the server's workers is computing."""
    workers = workers_of(server)
    before = [each.cpu_times().user for each in workers]
    time.sleep(0.5)
    return any(each.cpu_times().user > was + 0.02 for each, was in zip(workers, before, strict=True))


def test_a_long_solve_shows_its_best_so_far_can_be_stopped_and_ends_when_its_visitor_has_gone(
    visitor, server
):
    def left():
        return int(re.search(r"leaves ([\d,]+)", visitor.headline.inner_text())[1].replace(",", ""))

    page = visitor.open(workspace=HARD).page
    progress = page.get_by_text("Looking for better")
    expect(progress).to_be_visible()
    expect(visitor.headline).to_contain_text(re.compile(r"Not proven: gap .*%"))
    assert 0 < len(visitor.canvas().removed()) <= 30
    first = left()

    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()
    stopped = left()
    page.get_by_role("button", name="Keep looking").click()
    expect(progress).to_be_visible()
    assert left() <= stopped <= first
    until(lambda: at_work(server), 15)
    page.close()
    until(lambda: not at_work(server), 15)


def test_without_a_compiler_the_app_answers_says_that_it_is_slow_and_still_starts_a_worker(arrive):
    with Server(NUMBA_DISABLE_JIT="1") as slow:
        visitor = arrive(at=slow).open()
        until(lambda: workers_of(slow), 60)
        visitor.enter("Budget, typed", 2)
        expect(visitor.headline).to_contain_text("Removing 2 nodes")
        expect(visitor.page.get_by_role("alert").filter(has_text="NUMBA_DISABLE_JIT")).to_be_visible()
