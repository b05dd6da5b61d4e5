"""From a real click in Chromium until the picture has been painted with the new answer."""

import statistics

from playwright.sync_api import expect

from benchmarks.common import print_table, seconds, until_idle
from tests.browser.driving import Server, Visitor, chromium

#: Nodes and budget.
CASES = ((50, 4), (1000, 50), (5000, 50))
CLICKS = 15
_WATCH = """(root) => {
    const before = root.dataset.removed;
    root.timing = new Promise((resolve) => {
        let clicked;
        root.addEventListener("pointerup", (event) => (clicked = event.timeStamp), { once: true });
        const watcher = new MutationObserver(() => {
            if (root.dataset.removed === before) return;
            watcher.disconnect();
            requestAnimationFrame(() => resolve((performance.now() - clicked) / 1000));
        });
        watcher.observe(root, { attributes: true });
    });
}"""


def _times(visitor: Visitor, n: int, budget: int) -> list[float]:
    """Protects a removed node each time, so that every click needs a solve with a new answer."""
    visitor.open().press("Generate").enter("Nodes", n).press("Generate tree")
    expect(visitor.headline).to_contain_text(f"of {n * (n - 1) // 2:,} pairs")
    visitor.settle().enter("Budget, typed", budget)
    expect(visitor.headline).to_contain_text(f"Removing {budget} nodes")
    canvas = visitor.settle().canvas().tool("Protect")
    # A new server spends its first seconds on starting its workers.
    until_idle(visitor.server.process)
    times = []
    for _ in range(CLICKS + 1):
        place = canvas.locate(min(canvas.removed()))
        canvas.root.evaluate(_WATCH)
        canvas.mouse.click(*place)
        times.append(canvas.root.evaluate("(root) => root.timing"))
        canvas.settle()
    return times[1:]


def main() -> None:
    rows = []
    with Server() as server, chromium() as browser:
        for n, budget in CASES:
            times = _times(Visitor(browser, server), n, budget)
            rows.append((f"{n:,}", budget, seconds(statistics.median(times)), seconds(max(times))))
    print_table(("nodes", "budget", "median", f"slowest of {CLICKS}"), rows)
