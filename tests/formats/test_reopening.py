from critnode import read_graph
from critnode.formats.readers import attribute_mapping
from critnode.workspace import edits
from tests.formats.exports.cases import chain, made, solved


def test_an_exported_graphml_file_opens_with_its_marks(tmp_path):
    workspace = edits.toggle(edits.toggle(chain("abcde", budget=2), "c", "protected"), "a", "forced")
    workspace = edits.toggle(workspace, ("d", "e"), "protected")
    path = tmp_path / "tree.graphml"
    path.write_bytes(made("graphml", solved(workspace)))
    graph = read_graph(path)
    opened = attribute_mapping.to_workspace(
        graph, "Tree", attribute_mapping.usual_roles(attribute_mapping.survey(graph)), "nodes"
    )
    assert (opened.drawing.marks, opened.settings.count) == (workspace.drawing.marks, "all")
    assert edits.toggle(opened, "c", "protected").to_graph().nodes["c"]["protected"] is False
