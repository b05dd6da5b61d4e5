"""Random tables whose headers say nothing, and damaged files of every shape."""

import random
from collections import Counter

import networkx as nx
import pytest

from critnode import FormatError
from critnode.formats.readers.options import LAYOUTS
from tests.formats.readers.cases import read
from tests.formats.readers.shapes import SHAPES, Tree, table

VALUES = (
    lambda draw: draw.randint(1, 9),
    lambda draw: round(draw.random() * 50, 2),
    lambda draw: draw.choice(["red", "blue", "green"]),
    lambda draw: draw.randint(1900, 2020),
)


def outcome(text, wanted):
    try:
        graph = read(text).graph
    except FormatError:
        return "refused"
    return "right" if {frozenset(map(str, edge)) for edge in graph.edges} == wanted else text


def test_edges_among_other_columns_are_found_or_refused_but_never_misread():
    found = Counter()
    for seed in range(200):
        draw = random.Random(seed)
        graph = nx.random_labeled_tree(n := draw.choice([30, 80]), seed=seed)
        graph.add_edges_from(draw.sample(range(n), 2) for _ in range(draw.choice([0, 0, 5])))
        name = draw.choice(["{}", "7{:03}", "N{}"]).format
        links = [(name(u), name(v)) for u, v in draw.sample(list(graph.edges), len(graph.edges))]
        key, values = draw.choice([[], ["{}"], ["e{}"]]), draw.choices(VALUES[:3], k=draw.randint(0, 2))
        rows = [
            [*(form.format(k) for form in key), *link, *(value(draw) for value in values)]
            for k, link in enumerate(links, 1)
        ]
        header = [["Lfd"] * len(key) + ["Hier", "Dort", "Wert", "Mass"][: 2 + len(values)]] * (seed % 2)
        found[outcome(table("", header + rows, draw.choice(",;\t ")), set(map(frozenset, links)))] += 1
    assert found.keys() <= {"right", "refused"}
    assert found["right"] > 190


def test_a_table_of_nodes_is_refused_whatever_its_columns_are_called():
    for seed in range(100):
        draw = random.Random(seed)
        name, values = draw.choice(["{}", "K{}"]).format, draw.sample(VALUES, draw.randint(2, 4))
        rows = [[name(k), *(value(draw) for value in values)] for k in range(1, draw.choice([40, 90]))]
        header = ["Kennung", "Wert", "Mass", "Sorte", "Zahl"][: 1 + len(values)]
        assert outcome(table("", [header, *rows], draw.choice(",;\t")), None) == "refused"


@pytest.mark.parametrize("shape", SHAPES)
def test_a_damaged_file_gives_a_graph_or_a_format_error(shape):
    draw, whole = random.Random(shape), SHAPES[shape][1](Tree(0, 7))
    whole = whole.encode() if isinstance(whole, str) else whole
    pieces = [*(bytes([mark]) for mark in b'()[]{}",;:#-./\n\t 0'), b"", b"null", b"1e999", b"\xff\xff"]
    for _ in range(15):
        at, piece = draw.randrange(len(whole)), draw.choice(pieces)
        content = whole[:at] + piece + whole[at + draw.choice([len(piece), 0, 9, 1000]) :]
        try:
            graph = read(content, layout=draw.choice([*LAYOUTS, *[None] * 20])).graph
        except FormatError as error:
            assert str(error).endswith("."), content
        else:
            assert len(graph) > 0 == nx.number_of_selfloops(graph), content
