"""The pinned scenarios side by side."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.analysis.objectives import difference
from critnode.model.numbers import Number, counted, rounded
from critnode.model.numbers import show as number
from critnode.model.removals import Removals
from critnode.model.solution import Solution
from critnode.model.wording import intact_value
from critnode.ui.parts import jobs, messages, session
from critnode.ui.parts.answer_view import facts, highlight, scene_of
from critnode.ui.parts.canvas import canvas
from critnode.ui.parts.text import plain
from critnode.ui.parts.user_terms import Words
from critnode.ui.shell import sidebar
from critnode.workspace import comparison, scenarios
from critnode.workspace.scene import Scene
from critnode.workspace.state import Workspace


def show(head: DeltaGenerator) -> None:
    pins = session.current().pins[: scenarios.MOST_PINS]
    if not pins:
        with head:
            messages.headline("Nothing is pinned yet: press Pin in another view to keep what it shows.")
        return
    settings = comparison.settings_table(pins)
    different = [name for name, row in settings.items() if len(set(row)) > 1]
    solutions = []
    for place, (column, pin) in enumerate(
        zip(st.columns(max(2, len(pins)), gap="small"), pins, strict=False)
    ):
        with column.container(gap="xsmall"):
            _name(place, pin)
            above, best = st.container(), None
            with messages.plain_errors():
                best = jobs.solution(pin, f"pin{place}")
            scene = scene_of(pin, Removals.of(best) if best else None)
            highlight(scene, comparison.additions(pins[0], pin), "added", "added")
            rows = [(name, row[place]) for name, row in settings.items()]
            # The one row that may wrap comes last, so that the others stay level with their neighbours'.
            removed = [("Removed", Words(pin).phrase(Removals.of(best), 6))] if best else []
            figures = _figures(pin, best, scene) if best else []
            facts([*figures, *rows, *removed], strong=[*dict(figures[:1]), *different])
            scene.legend.clear()
            with above:
                height = f"clamp(240px, min(100vh - {360 + 28 * len(rows)}px, 45vw), 700px)"
                canvas(scene, f"pin{place}", height=height)
        solutions.append(best)
    with head:
        _headline(pins, solutions)


def _headline(pins: tuple[Workspace, ...], solutions: list[Solution | None]) -> None:
    solved = [(pin, best) for pin, best in zip(pins, solutions, strict=True) if best]
    if len(solved) < len(pins):
        messages.headline(f"{counted(len(pins), 'pinned scenario')}, not all solved yet.")
        return
    proof = () if all(best.status == "optimal" for _, best in solved) else ("Not proven", "orange")
    if len(pins) == 1:
        left = Words(pins[0]).outcome(solved[0][1].objective)
        messages.headline(f"The pinned scenario leaves {left}; pin another to compare.", *proof)
        return
    quantities = {Words(pin).quantity for pin in pins}
    values = " versus ".join(Words(pin).value(best.objective) for pin, best in solved)
    alike = len(quantities) == 1
    subject = f"{quantities.pop()}:" if alike else "By different measures:"
    messages.headline(f"{subject} {values}.", *proof)
    sentences = (
        f"“{pin.title}” has {', '.join(comparison.differences(pins[0], pin)) or 'the same problem'}."
        + (_change(solved[0][1].objective, best.objective) if alike else "")
        for pin, best in solved[1:]
    )
    st.markdown(plain(f"Beside “{pins[0].title}”: {' '.join(sentences)}"))


def _change(first: Number, other: Number) -> str:
    if not (step := difference(other, first)):
        return " It leaves the same."
    return f" It leaves {rounded(abs(step))} {'more' if step > 0 else 'less'}."


def _name(place: int, pin: Workspace) -> None:
    with st.container(horizontal=True, gap="xxsmall", wrap=False):
        binding = session.bound(
            f"pin.name{place}", pin.title, partial(session.edit, scenarios.rename_pin, place)
        )
        st.text_input(f"Name of pin {place + 1}", label_visibility="collapsed", **binding)
        if st.button(":material/open_in_new:", key=f"open{place}", help="Open on the workbench"):
            now = session.current()
            # A pin's title names the scenario, not the network.
            title = now.title if comparison.related(now, pin) else pin.title
            sidebar.open_in_workbench(replace(pin, title=title, pins=now.pins))
        unpin = partial(session.edit, scenarios.unpin, place)
        st.button(":material/close:", key=f"unpin{place}", help="Unpin", on_click=unpin)


def _figures(pin: Workspace, best: Solution, scene: Scene) -> list[tuple[str, str]]:
    words, proof = Words(pin), "" if best.status == "optimal" else ", not proven"
    largest = len(scene.components[0][0]) if scene.components else 0
    intact = words.value(intact_value(best.problem))
    return [
        (words.quantity, f"{words.value(best.objective)} ({intact} intact){proof}"),
        ("Spent", number(best.spent)),
        ("Falls into", f"{counted(len(scene.components), 'component')}, largest {number(largest)}"),
    ]
