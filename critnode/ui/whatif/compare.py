"""The pinned scenarios side by side."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.model.numbers import counted
from critnode.model.numbers import show as number
from critnode.model.removals import Removals
from critnode.model.solution import Solution, intact_value
from critnode.ui.parts import jobs, messages, session
from critnode.ui.parts.answer_view import facts, scene_of
from critnode.ui.parts.canvas import canvas
from critnode.ui.shell import sidebar
from critnode.workspace import scenarios
from critnode.workspace.scene import Scene
from critnode.workspace.state import Workspace


def show(head: DeltaGenerator) -> None:
    pins = session.current().pins[: scenarios.MOST_PINS]
    if not pins:
        with head:
            messages.headline("Nothing is pinned yet: press Pin in another view to keep what it shows.")
        return
    settings = scenarios.settings_table(pins)
    different = [name for name, row in settings.items() if len(set(row)) > 1]
    values = []
    for place, (column, pin) in enumerate(
        zip(st.columns(max(2, len(pins)), gap="small"), pins, strict=False)
    ):
        with column.container(gap="xsmall"):
            _name(place, pin)
            above, best = st.container(), None
            with messages.plain_errors():
                best = jobs.solution(pin, f"pin{place}")
            scene = scene_of(pin, Removals.of(best) if best else None)
            rows = [(name, row[place]) for name, row in settings.items()]
            # The one row that may wrap comes last, so that the others stay level with their neighbours'.
            removed = [("Removed", Removals.of(best).phrase(4))] if best else []
            facts([*(_figures(best, scene) if best else []), *rows, *removed], strong=["Value", *different])
            scene.legend.clear()
            with above:
                canvas(
                    scene,
                    f"pin{place}",
                    height=f"clamp(240px, min(100vh - {330 + 28 * len(rows)}px, 45vw), 700px)",
                )
        values.append(best and number(best.objective))
    with head:
        if None in values:
            messages.headline(f"{counted(len(pins), 'pinned scenario')}, not all solved yet.")
        elif len(pins) == 1:
            messages.headline(f"The pinned scenario leaves {values[0]}; pin another to compare.")
        else:
            messages.headline(f"The pinned scenarios leave {' versus '.join(map(str, values))}.")


def _name(place: int, pin: Workspace) -> None:
    with st.container(horizontal=True, gap="xxsmall", wrap=False):
        binding = session.bound(
            f"pin.name{place}", pin.title, partial(session.edit, scenarios.rename_pin, place)
        )
        st.text_input(f"Name of pin {place + 1}", label_visibility="collapsed", **binding)
        if st.button(":material/open_in_new:", key=f"open{place}", help="Open on the workbench"):
            sidebar.open_in_workbench(replace(pin, pins=session.current().pins))
        unpin = partial(session.edit, scenarios.unpin, place)
        st.button(":material/close:", key=f"unpin{place}", help="Unpin", on_click=unpin)


def _figures(best: Solution, scene: Scene) -> list[tuple[str, str]]:
    proof = "" if best.status == "optimal" else ", not proven"
    largest = len(scene.components[0][0]) if scene.components else 0
    return [
        ("Value", f"{number(best.objective)} of {number(intact_value(best.problem))}{proof}"),
        ("Spent", number(best.spent)),
        ("Components", f"{number(len(scene.components))}, largest {number(largest)}"),
    ]
