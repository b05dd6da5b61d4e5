"""A class on one server: response times, separate state, and memory over many edits.

The visitors speak Streamlit's websocket protocol, as a browser does, but draw nothing. A response is the
time from an edit until the whole page with its answer has arrived.
"""

import asyncio
import json
import random
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager
from statistics import median, quantiles
from typing import Any

import networkx as nx
from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets import Subprotocol
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.common import cpu_seconds, print_table, seconds, until_idle
from critnode import solve
from critnode.model.generators import generate
from critnode.model.wording import outcome
from critnode.solvers import frontier
from critnode.workspace import edits
from critnode.workspace.state import Settings, Workspace
from critnode.workspace.storage import pack
from tests.browser.driving import Server

STUDENTS, NODES = 30, 30
#: The mean seconds between a student's edits, and how long the class works.
PAUSE, LESSON = 3.0, 45.0
#: Edits before memory is watched, since the undo history and the kept results fill up first.
FILLING, EDITS = 200, 1000
_PATIENCE = 120


class Tab:
    """One browser tab."""

    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._cache: dict[str, ForwardMsg] = {}
        self._page = ""
        self.elements: list[Element] = []
        #: The fragment that shows progress, and the seconds between two looks at it.
        self.polling: tuple[str, float] | None = None

    async def rerun(self, *widgets: WidgetState, query: str = "", fragment: str = "") -> None:
        request = BackMsg()
        state = request.rerun_script
        state.query_string, state.page_script_hash = query, self._page
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        state.widget_states.widgets.extend(widgets)
        state.cached_message_hashes.extend(self._cache)
        await self._socket.send(request.SerializeToString())
        async with asyncio.timeout(_PATIENCE):
            while not self._take(ForwardMsg.FromString(await self._socket.recv(decode=False))):
                pass

    def _take(self, message: ForwardMsg) -> bool:
        """Whether the run has ended."""
        if message.ref_hash:
            message = self._cache[message.ref_hash]
        elif message.metadata.cacheable:
            self._cache = dict(list(self._cache.items())[-8:]) | {message.hash: message}
        kind = message.WhichOneof("type")
        if kind == "new_session":
            self.elements = []
            self.polling = self.polling if message.metadata.run.fragment_ids else None
        elif kind == "navigation":
            self._page = message.navigation.page_script_hash
        elif kind == "auto_rerun":
            self.polling = message.auto_rerun.fragment_id, message.auto_rerun.interval
        elif kind == "delta" and message.delta.HasField("new_element"):
            self.elements.append(message.delta.new_element)
        return kind == "script_finished" and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN

    async def follow_progress(self) -> None:
        while self.polling:
            await asyncio.sleep(self.polling[1])
            await self.rerun(fragment=self.polling[0])

    def all(self, kind: str) -> list[Any]:
        return [getattr(element, kind) for element in self.elements if element.HasField(kind)]

    def component(self, name: str) -> Any:
        return next(each for each in self.all("bidi_component") if each.component_name == f"critnode_{name}")


@asynccontextmanager
async def visit(server: Server, workspace: Workspace) -> AsyncIterator[Tab]:
    address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    async with connect(address, subprotocols=[Subprotocol("streamlit")], proxy=None, max_size=None) as socket:
        tab = Tab(socket)
        await tab.rerun(query=f"share={pack(workspace)}")
        # An empty browser store, which switches autosave on.
        stored = json.dumps([{"event": "stored", "value": {"packed": ""}}])
        autosave = _make_trigger_id(tab.component("autosave").id, "events")
        await tab.rerun(WidgetState(id=autosave, json_trigger_value=stored))
        yield tab


def small_tree(name: str) -> Workspace:
    """Every node is named after its owner, so that one from elsewhere would show."""
    tree = generate("random", NODES, seed=random.Random(name).randrange(2**32))
    return Workspace.from_graph(nx.relabel_nodes(tree, lambda v: f"{name}.{v}"), name, Settings(budget=3))


def hard_instance() -> Workspace:
    return Workspace.from_graph(nx.grid_2d_graph(14, 14), "Hard", Settings(budget=30))


class Student:
    """Adds and erases leaves, so that each edit is a new problem and the tree keeps its size."""

    def __init__(self, name: str, tab: Tab) -> None:
        self.name, self.random = name, random.Random(name)
        self._tab, self._workspace = tab, small_tree(name)
        self._seen: list[tuple[Workspace, set[str], str, list[Any]]] = []

    async def edit(self) -> float:
        """The seconds until the answer is there."""
        number, nodes = len(self._seen) + 1, list(self._workspace.drawing.nodes)
        if len(nodes) > NODES:
            event = {"type": "erase", "element": self.random.choice(edits.leaves(self._workspace))}
        else:
            event = {"type": "add", "name": f"{self.name}+{number}", "parent": self.random.choice(nodes)}
        self._workspace, tab = edits.apply(self._workspace, event), self._tab
        sent = {"events": {"client": self.name, "pending": [{"seq": number, "event": event}]}}
        started = time.perf_counter()
        await tab.rerun(WidgetState(id=tab.component("canvas").id, json_value=json.dumps(sent)))
        await tab.follow_progress()
        taken = time.perf_counter() - started
        scene = json.loads(json.loads(tab.component("canvas").json))["scene"]
        text = " ".join(each.body for each in tab.all("html"))
        errors = [*tab.all("alert"), *tab.all("exception"), *tab.all("toast")]
        self._seen.append((self._workspace, {node["name"] for node in scene["nodes"]}, text, errors))
        return taken

    def checks(self) -> Iterator[tuple[bool, bool, bool]]:
        """For each response: an error, a tree other than their own, a wrong or unproven answer."""
        for workspace, names, text, errors in self._seen:
            left = outcome(workspace.problem, solve(workspace.problem).objective)
            right = left in text and ">Optimal<" in text
            yield bool(errors), names != set(workspace.drawing.nodes), not right


async def enrol(stack: AsyncExitStack, server: Server, name: str) -> Student:
    return Student(name, await stack.enter_async_context(visit(server, small_tree(name))))


async def work(student: Student, until: float) -> list[float]:
    times = []
    while time.monotonic() + (pause := student.random.expovariate(1 / PAUSE)) < until:
        await asyncio.sleep(pause)
        times.append(await student.edit())
    return times


def megabytes(server: Server) -> float:
    return server.process.memory_info().rss / 2**20


async def alone(server: Server) -> tuple[Student, list[float], list[tuple[str, str]]]:
    async with AsyncExitStack() as stack:
        student = await enrol(stack, server, "alone")
        await asyncio.to_thread(until_idle, server.process)
        times = []
        for _ in range(FILLING):
            # Without a pause, TCP delays its acknowledgements, and a slower baseline would flatter the class.
            await asyncio.sleep(0.1)
            times.append(await student.edit())
        memory, cpu = [megabytes(server)], cpu_seconds(server.process)
        for _ in range(5):
            for _ in range(EDITS // 5):
                await student.edit()
            memory.append(megabytes(server))
    facts = [
        ("server processor time for an edit", seconds((cpu_seconds(server.process) - cpu) / EDITS)),
        (f"server memory over {EDITS:,} edits", ", ".join(f"{each:.1f}" for each in memory) + " MB"),
    ]
    return student, times, facts


async def together(server: Server) -> tuple[list[Student], dict[str, list[float]], list[tuple[str, str]]]:
    before = megabytes(server)
    async with AsyncExitStack() as stack:
        students = await asyncio.gather(*(enrol(stack, server, f"s{i}") for i in range(STUDENTS)))
        hard = await stack.enter_async_context(visit(server, hard_instance()))
        watching = asyncio.create_task(hard.follow_progress())
        until = time.monotonic() + LESSON
        spread = await asyncio.gather(*(work(student, until) for student in students))
        bursts = [await asyncio.gather(*(student.edit() for student in students)) for _ in range(5)]
        if watching.done():
            watching.result()
            raise SystemExit("The hard instance ended before the class did, so the figures would flatter.")
        watching.cancel()
        grown = megabytes(server) - before
    times = {
        f"{STUDENTS} visitors, each editing every {PAUSE:g} s": [x for own in spread for x in own],
        f"{STUDENTS} visitors, all in the same instant": [x for burst in bursts for x in burst],
    }
    stopped = await asyncio.to_thread(until_idle, server.process)
    facts = [
        ("server memory for each visitor", f"{grown / (STUDENTS + 1):.1f} MB"),
        (
            "the hard instance stops, after its visitor has gone",
            f"{stopped:.0f} s",
        ),
    ]
    return students, times, facts


def main() -> None:
    # Compiled now, or the server would do it during the measurements.
    frontier.warm_up()
    with Server() as server:
        lone, lone_times, facts = asyncio.run(alone(server))
        students, class_times, more_facts = asyncio.run(together(server))
        tracebacks = server.log().count("Traceback")
    times = {"a lone visitor": lone_times, **class_times}
    slow = {name: quantiles(each, n=20)[-1] for name, each in times.items()}
    print(
        f"Edits to trees of {NODES} nodes, each solved anew. Beside the class, one more visitor solves a "
        "grid of 196 nodes throughout. The visitors run on the server's machine.\n"
    )
    print_table(
        ("who", "edits", "median", "95th percentile", "against a lone visitor's"),
        (
            (
                name,
                len(each),
                *map(seconds, (median(each), slow[name])),
                f"{slow[name] / slow['a lone visitor']:.1f}",
            )
            for name, each in times.items()
        ),
    )
    faults = [*map(sum, zip(*(check for each in (lone, *students) for check in each.checks()), strict=True))]
    names = ("responses with an error", "responses with another tree", "wrong or unproven answers")
    counts = [*zip(names, faults, strict=True), ("tracebacks in the server's log", tracebacks)]
    print_table(("what", "measured"), [*counts, *facts, *more_facts])
    if any(count for _, count in counts):
        raise SystemExit("A visitor was let down.")


if __name__ == "__main__":
    main()
