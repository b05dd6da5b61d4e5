from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

from critnode.model.generators import FAMILIES, generate
from critnode.workspace.layout import GAP, LAYOUTS, layout, rescaled

KINDS = ("auto", *LAYOUTS)


def least_gap(places):
    points = np.array(list(places.values()))
    return KDTree(points).query(points, 2)[0][:, 1].min()


def crossings(graph, places):
    def parts(line, ends):
        a, b, c, d = (complex(*places[v]) for v in (*line, *ends))
        return ((c - a) / (b - a)).imag * ((d - a) / (b - a)).imag < -1e-9

    return sum(parts(e, f) and parts(f, e) for e, f in combinations(graph.edges, 2) if not set(e) & set(f))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "graph",
    [
        nx.Graph(),
        nx.empty_graph(1),
        nx.empty_graph(30),
        nx.path_graph([1, "1", (1,)]),
        nx.Graph([(0, 0), (0, 1)]),
        nx.cycle_graph(9),
        nx.complete_graph(6),
        nx.grid_2d_graph(4, 5),
        nx.disjoint_union_all([nx.star_graph(5), nx.cycle_graph(4), nx.path_graph(20), nx.empty_graph(2)]),
    ],
    ids=str,
)
def test_each_node_gets_a_place_of_its_own_every_time(graph, kind):
    places = layout(graph, kind)
    assert places.keys() == set(graph) and places == layout(graph, kind)
    assert all(type(c) is float and np.isfinite(c) for point in places.values() for c in point)
    assert len(graph) < 2 or least_gap(places) > GAP / 10


@pytest.mark.parametrize("family", FAMILIES)
def test_tidy_trees_hang_level_by_level_without_crossing(family):
    tree = generate(family, 60, seed=2)
    places = layout(tree, "tidy", root=0)
    assert least_gap(places) >= GAP - 0.2 and crossings(tree, places) == 0
    if family != "path":
        levels = [{places[v][1] for v in level} for level in nx.bfs_layers(tree, 0)]
        assert all(len(level) == 1 for level in levels)
        assert list(map(min, levels)) == sorted(set.union(*levels))


@pytest.mark.parametrize("family", FAMILIES)
def test_radial_trees_have_no_crossing(family):
    tree = generate(family, 60, seed=2)
    assert crossings(tree, layout(tree, "radial")) == 0


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("n", [40, 500])
def test_by_default_no_node_hides_another(family, n):
    assert least_gap(layout(generate(family, n))) > 0.4 * GAP


@pytest.mark.parametrize("family", ["star", "preferential"])
def test_no_node_hides_another_in_a_large_bushy_tree(family):
    assert least_gap(layout(generate(family, 7000))) > 0.3 * GAP


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.les_miserables_graph()], ids=len)
def test_no_node_hides_another_among_cycles(graph):
    assert least_gap(layout(graph)) > 0.6 * GAP


def test_a_tree_hangs_from_its_centre_unless_a_root_is_given():
    tree = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (2, 5)])
    for root, top in ((None, 2), (4, 4)):
        places = layout(tree, "tidy", root)
        assert min(places, key=lambda v: places[v][1]) == top


def test_a_long_path_is_folded_to_fit_a_screen():
    width, height = np.ptp(list(layout(nx.path_graph(400)).values()), axis=0)
    assert 1 < width / height < 2.5


@pytest.mark.parametrize("kind", KINDS)
def test_a_deep_tree_needs_no_recursion(kind):
    comb = nx.path_graph(8000)
    comb.add_edges_from((v, -v) for v in range(1, 8000, 2))
    places = layout(comb, kind, root=0)
    assert len(places) == 12_000 and np.isfinite(list(places.values())).all()


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_coordinates_keep_their_shape_with_north_up(unit):
    corners = {"sw": (5, 5), "se": (7, 5), "nw": (5, 6), "ne": (7, 6)}
    places = rescaled({name: (x * unit, y * unit) for name, (x, y) in corners.items()})
    assert places == {"nw": (0, 0), "ne": (240, 0), "sw": (0, 120), "se": (240, 120)}


@pytest.mark.parametrize(
    ("tree", "name", "sideways"),
    [
        (nx.balanced_tree(3, 2), "{}", False),
        (nx.balanced_tree(5, 2), "Employee number {}", True),
        (nx.Graph([*nx.path_graph(18).edges, (1, 18), (2, 19), (5, 20)]), "{}", True),
    ],
)
def test_long_names_and_deep_trees_go_sideways_and_fill_the_screen(tree, name, sideways):
    places = layout(tree, root=0, names=map(name.format, tree))
    axis = 0 if sideways else 1
    assert all(places[0][axis] < places[v][axis] for v in tree if v)
    width, height = np.ptp(list(places.values()), axis=0)
    assert 1.2 < width / height < 2.2
