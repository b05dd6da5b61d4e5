"""How long the step-through takes to answer a key, in a real browser, on a 12-node tree."""

import statistics
from collections.abc import Iterator

from benchmarks.common import best_time, print_table, seconds
from critnode.model.generators import generate
from critnode.solvers.registry import title
from critnode.teaching.tracing import script, trace, traceable
from critnode.workspace.state import Settings, Workspace
from tests.browser.driving import Server, Visitor, chromium, expect

KEY_PRESSES = 60

# From the key's own time stamp until the frame that shows its effect has been painted.
_STOPWATCH = """() => {
    window.stepTimes = [];
    window.addEventListener("keydown", (event) => {
        const stop = () => stepTimes.push((performance.now() - event.timeStamp) / 1000);
        requestAnimationFrame(() => setTimeout(stop));
    }, true);
}"""


def rows(visitor: Visitor, workspace: Workspace) -> Iterator[tuple[object, ...]]:
    page, root = visitor.page, visitor.page.locator(".critnode-stepper")
    for method in traceable(workspace.problem):
        recording, run = best_time(lambda method=method: script(trace(workspace.problem, method)))
        page.get_by_text(title(method), exact=True).click()
        expect(root).to_have_attribute("data-steps", str(len(run.steps)))
        visitor.settle()
        # The last tables are the largest, and so the slowest to draw.
        page.keyboard.press("End")
        page.keyboard.press("Shift+ArrowLeft")
        page.wait_for_timeout(200)
        page.evaluate("stepTimes.length = 0")
        for done in range(1, KEY_PRESSES + 1):
            page.keyboard.press("ArrowLeft")
            page.wait_for_function(f"stepTimes.length === {done}")
        expect(root).to_have_attribute("data-step", str(len(run.entries) - KEY_PRESSES))
        times = page.evaluate("stepTimes")
        yield method, len(run.entries), *map(seconds, (recording, statistics.median(times), max(times)))


def main() -> None:
    workspace = Workspace.from_graph(generate("random", 12, seed=1), settings=Settings("edges", 3))
    print(f"A random tree of 12 nodes, removing 3 edges; {KEY_PRESSES} key presses in the largest tables.\n")
    with chromium() as browser, Server() as server:
        visitor = Visitor(browser, server).open("Learn?section=Step+through", workspace)
        visitor.page.evaluate(_STOPWATCH)
        header = ("method", "cells", "recording, once", "median step", "slowest step")
        print_table(header, rows(visitor, workspace))


if __name__ == "__main__":
    main()
