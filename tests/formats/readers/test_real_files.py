import csv

import networkx as nx
import pytest

from critnode.formats.reading import read_bytes, read_file


def counts(graph):
    return len(graph), graph.number_of_edges(), nx.number_connected_components(graph)


@pytest.mark.parametrize("named", [True, False], ids=["by name", "by content"])
@pytest.mark.parametrize("folder", ["files", "fields"])
def test_every_file_gives_the_counts_in_the_manifest(data, folder, named):
    folder = data / folder
    lines = (folder / "MANIFEST.tsv").read_text("utf-8").splitlines()
    rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    wanted = {row["file"]: (int(row["nodes"]), int(row["edges"]), int(row["components"])) for row in rows}
    found = {
        path.name: counts(read_bytes(path.read_bytes(), path.name if named else "").graph)
        for path in folder.iterdir()
        if path.name != "MANIFEST.tsv"
    }
    assert found == wanted != {}


def test_zero_can_be_a_node_of_the_river(data):
    graph = read_file(data / "files/river_rapid_connect.csv", no_parent="").graph
    assert counts(graph)[:2] == (4181, 4168)


def test_the_published_instances_and_their_weights(data):
    folder = data / "benchmarks"
    assert counts(read_file(folder / "karate.graph").graph) == (34, 78, 1)
    assert counts(read_file(folder / "dolphins.graph").graph) == (62, 159, 1)
    weights = folder / "BarabasiAlbert_n500m1.txt_weight.txt"
    graph = read_file(folder / "BarabasiAlbert_n500m1.txt", node_table=weights).graph
    assert counts(graph) == (500, 499, 1)
    assert [graph.nodes[v]["weight"] for v in range(500)] == list(map(float, weights.read_text().split()))
