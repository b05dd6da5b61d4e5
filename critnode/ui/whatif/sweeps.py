"""The optimum over two limits, and over the distance bound."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from critnode.analysis.curve_points import Point, usual_reach, widened
from critnode.analysis.sweeps import (
    budget_grid,
    current_distance,
    distance_sweep,
    sweep_distances,
    two_limits,
)
from critnode.model.numbers import show
from critnode.model.removals import LIMIT_NAMES, Removals
from critnode.ui.parts import charts, jobs, messages
from critnode.ui.parts.answer_view import PageState, facts, scene_of
from critnode.ui.whatif.charts import curve_chart, grid_chart, value_name
from critnode.ui.whatif.view import ViewResult, changes, level_slider
from critnode.workspace.state import Workspace


def show_grid(workspace: Workspace, head: DeltaGenerator) -> ViewResult | None:
    problem = wide = workspace.problem
    for limit in two_limits(problem):
        wide = widened(wide, limit, usual_reach(problem, limit))
    with head:
        grid = jobs.run("grid", workspace.key, partial(budget_grid, wide), "Solving at each pair of budgets")
    if grid is None:
        return None
    state, chart = PageState.of("grid", workspace.key), st.container()
    places = []
    for column, limit, levels in zip(st.columns(2), grid.limits, (grid.rows, grid.columns), strict=True):
        with column:
            places.append(level_slider(state, limit, LIMIT_NAMES[limit], levels, getattr(problem, limit)))
    i, j = places

    def settings(cell: int) -> dict[str, float]:
        row, column = divmod(cell, len(grid.columns))
        return dict(zip(grid.limits, (grid.rows[row], grid.columns[column]), strict=True))

    with chart:
        alt = "The optimum at each pair of limits"
        charts.clickable(grid_chart(grid, (i, j)), "grid", lambda cell: state.set(**settings(cell)), alt)
    chosen, best = settings(i * len(grid.columns) + j), grid.cells[i][j]
    title = ", ".join(f"{LIMIT_NAMES[name]} {show(level)}" for name, level in chosen.items()).capitalize()
    scenario = workspace.with_settings(**chosen)
    with head:
        if best is None:
            messages.headline(f"{title}: no answer is feasible.")
            return None
        messages.verdict(best)
    removals = Removals.of(best)
    facts([("Removed", removals.phrase())])
    return ViewResult(scene_of(workspace, removals), scenario=lambda: scenario, title=title)


def show_distances(workspace: Workspace, head: DeltaGenerator) -> ViewResult | None:
    problem, state = workspace.problem, PageState.of("distance", workspace.key)
    bounds = sweep_distances(problem, state.get("reach"))
    plot = st.container(gap="xsmall")
    reach = float(state.get("reach", bounds[-1]))
    st.number_input("Sweep up to", 0.0, step=1.0, format="%.12g", **state.bound("reach", reach))
    with head:
        task = partial(distance_sweep, problem, bounds)
        sweep = jobs.run("distance", (workspace.key, *bounds), task, "Solving for each L")
    if sweep is None:
        return None
    points = [Point(bound, best.objective, Removals.of(best)) for bound, best in sweep]
    with plot:
        chart = st.container()
        place = level_slider(state, "level", "Distance L", bounds, current_distance(problem) or 0)
        point, solved = points[place], sweep[place][1].problem
        scene = scene_of(workspace, point.removals)
        if place:
            changes(scene, points[place - 1].removals, point.removals, f"since L = {show(bounds[place - 1])}")
    with chart:
        figure = curve_chart(points, place, ("Distance L", value_name(problem)), {})
        charts.clickable(figure, "sweep", lambda i: state.set(level=bounds[i]), "The optimum for each L")
    scenario = workspace.with_settings(min_distance=solved.min_distance, max_distance=solved.max_distance)
    with head:
        messages.verdict(sweep[place][1])
    return ViewResult(scene, scenario=lambda: scenario, title=f"L = {show(point.level)}")
