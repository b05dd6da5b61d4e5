"""The optimum at every budget, and the least budget that reaches a target."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.analysis.curve_points import Point, curve_points, first_point, sample_budgets, usual_reach
from critnode.analysis.sweeps import baseline_curves
from critnode.model.numbers import Number
from critnode.model.numbers import show as number
from critnode.model.removals import LIMIT_NAMES
from critnode.model.solution import verdict
from critnode.ui.parts import charts, jobs, messages, session
from critnode.ui.parts.answer_view import PageState, scene_of
from critnode.ui.parts.text import plain
from critnode.ui.whatif.charts import curve_chart, value_name
from critnode.ui.whatif.view import ViewResult, changes, level_slider
from critnode.workspace import scenarios
from critnode.workspace.drawing import amount
from critnode.workspace.state import Workspace


def show(workspace: Workspace, head: DeltaGenerator) -> ViewResult | None:
    problem, limit = workspace.problem, "budget"
    if workspace.settings.two_budgets:
        limits = ("node_budget", "edge_budget")
        limit = PageState.of("whatif").choice(
            "limit", limits, "Vary", format_func=LIMIT_NAMES.get, width="stretch"
        )
    state, word = PageState.of(limit, workspace.key), LIMIT_NAMES[limit]
    plot, story = st.container(gap="xsmall"), st.container(gap="xsmall")
    reach = _questions(workspace, limit, state)
    key = (workspace.key, limit, reach)
    with head:
        points = jobs.run(
            "curve", key, partial(curve_points, problem, limit, reach), "Solving at each budget"
        )
    if not points:
        return None
    with plot:
        chart = st.container()
        place = level_slider(state, "level", word, [each.level for each in points], getattr(problem, limit))
    point = points[place]
    scenario, title = workspace.with_settings(**{limit: point.level}), f"{word} {number(point.level)}"
    scene = scene_of(workspace, point.removals)
    with head:
        sentence = verdict(problem, len(point.removals.nodes), len(point.removals.edges), point.objective)
        messages.headline(f"{title}: {sentence[0].lower()}{sentence[1:]}", "Optimal")
    with story, messages.plain_errors():
        if place:
            before = points[place - 1]
            changes(scene, before.removals, point.removals, f"since budget {number(before.level)}")
            if before.removals - point.removals:
                _nesting(scenario, before, point)
    with chart:
        task = partial(baseline_curves, problem, sample_budgets(problem, limit, reach), limit)
        with story:
            baselines = jobs.run("baselines", key, task, "Trying the rules of thumb") or {}
        figure = curve_chart(
            points, place, (word, value_name(problem)), baselines, not problem.instance.unit_weights
        )
        alt = "The optimum and three rules of thumb at each budget"
        charts.clickable(figure, "curve", lambda i: state.set(level=points[i].level), alt)
    return ViewResult(scene, scenario=lambda: scenario, title=title)


def _nesting(scenario: Workspace, before: Point, point: Point) -> None:
    """Whether giving up a removal was needed, or only how a tie fell."""
    best = jobs.solution(scenarios.marked(scenario, "forced", before.removals), "nesting")
    if best is None or best.status != "optimal":
        return
    if best.objective == point.objective:
        st.caption("A tie: adding to the previous answer would do just as well.")
    else:
        st.markdown(
            f"**Not nested:** adding to the previous answer gives {number(best.objective)} at best, "
            f"not {number(point.objective)}."
        )


def _questions(workspace: Workspace, limit: str, state: PageState) -> Number:
    """The reverse question, and the end of the curve, which is returned."""
    asking, ending = st.columns([3, 2], gap="xsmall")
    target = state.get("target")
    asking.number_input(
        "Least budget to get down to",
        0.0,
        step=1.0,
        format="%.12g",
        placeholder="A target",
        **session.clearable(state.bound("target", target)),
    )
    if target is not None:
        with messages.plain_errors():
            _least(workspace, limit, state, target)
    reach = float(state.get("reach", usual_reach(workspace.problem, limit)))
    ending.number_input("Curve up to", 0.0, step=1.0, format="%.12g", **state.bound("reach", reach))
    return amount(reach, "The end of the curve")


def _least(workspace: Workspace, limit: str, state: PageState, target: float) -> None:
    problem, word = workspace.problem, LIMIT_NAMES[limit].lower()
    task = partial(first_point, problem, limit, target)
    point = jobs.run("target", (workspace.key, limit, target), task, "Looking for the least budget")
    if point is None:
        return
    st.markdown(plain(f"The least {word} is {number(point.level)}: it leaves {number(point.objective)}."))
    # The tree jumps there once; after that the visitor may scrub on.
    if state.get("followed") != target:
        reach = max(point.level, state.get("reach", usual_reach(problem, limit)))
        state.set(followed=target, level=point.level, reach=reach)
