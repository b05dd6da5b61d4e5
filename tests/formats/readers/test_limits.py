import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile

import pytest

from critnode import FormatError, read_graph
from critnode.formats.readers import limits
from tests.formats.readers.cases import edges, pairs, read, refusal, workbook


def zipped(*contents, names="ab"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in zip(names, contents, strict=False):
            archive.writestr(name, content)
    return file.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda x: lzma.compress(x, preset=0),
    "zip": zipped,
}
NESTED = {
    "newick": lambda depth: "(" * depth + "a" + ")" * depth + ";",
    "json": lambda depth: '{"children":[' * depth + "{}" + "]}" * depth,
    "dot": lambda depth: "graph {" + "{" * depth + "a" + "}" * depth + "}",
    "gml": lambda depth: "graph [ node [ id 1 ] " + "a [ " * depth + "]" * depth + "]",
    "graphml": lambda depth: (
        f"<graphml><graph><node id='a'/>{'<a>' * depth}{'</a>' * depth}</graph></graphml>"
    ),
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_a_compressed_file_is_read_unless_it_is_cut_short(pack):
    packed = pack(b"a b\nb c")
    assert edges(read(packed).graph) == pairs("ab", "bc")
    assert "damaged" in refusal(packed[:-8])


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_a_file_that_expands_is_refused_before_it_is_unpacked(pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 50_000)
    packed = pack(b"a" * 8_000_000)
    tracemalloc.start()
    try:
        assert "more than 50,000 bytes when unpacked" in refusal(packed)
        assert tracemalloc.get_traced_memory()[1] < 6_000_000
    finally:
        tracemalloc.stop()


def test_archives_are_opened_one_layer_deep_and_hold_one_file():
    assert "binary data" in refusal(gzip.compress(gzip.compress(b"a b", mtime=0)))
    assert "holds 2 files" in refusal(zipped("a b", "b c"))


@pytest.mark.parametrize("root", ["graphml", "gexf"])
def test_xml_that_defines_entities_is_refused(root):
    text = (
        f'<?xml version="1.0"?>\n<!DOCTYPE {root} [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><{root}>&b;</{root}>'
    )
    assert refusal(text).startswith("Line 2: the XML defines entities of its own")


def test_entities_inside_a_workbook_are_refused():
    with zipfile.ZipFile(io.BytesIO(workbook(Sheet=[["a", "b"]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = b'<!DOCTYPE worksheet [<!ENTITY a "aa">]>' + parts[sheet]
    assert refusal(zipped(*parts.values(), names=parts)).startswith("The XML defines entities of its own")


@pytest.mark.parametrize(
    "text",
    ["p edge 5000001 0", "*Vertices 99999999999", "%%MatrixMarket matrix\n9999999999 9999999999 0"],
)
def test_an_announced_size_is_refused_before_any_node_is_made(text):
    assert "more than 5,000,000 nodes" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "p edge 4999999 1\ne 1 2",
        "*Vertices 4999999\n*Edges\n1 2",
        "%%MatrixMarket matrix\n4999999 4999999 1\n1 2",
        "graph {{ {0} -- {0} }}".format("{" + " ".join(map(str, range(2000))) + "}"),
    ],
    ids=lambda text: text[:8],
)
def test_a_count_that_the_content_cannot_bear_out_is_refused(text):
    assert "cannot bear out" in refusal(text)


def test_a_few_thousand_nodes_may_go_unmentioned():
    assert len(read("p edge 5000 1\ne 1 2").graph) == 5000


def test_a_sheet_of_far_more_cells_than_it_holds_is_refused():
    assert "far more than it holds" in refusal(workbook(Sheet=[["a", "b"], *[[]] * 5000, {"XFD": 1}]))
    row = '<table:table-row table:number-rows-repeated="900000">'
    cell = '<table:table-cell table:number-columns-repeated="99" office:value-type="float" office:value="1"/>'
    parts = "application/vnd.oasis.opendocument.spreadsheet", row + cell
    assert "far more than it holds" in refusal(zipped(*parts, names=("mimetype", "content.xml")))


def test_a_tar_archive_gives_its_one_file():
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:bz2") as archive:
        for name, content in (("x/._a.adjlist", b"\0"), ("x/README", b"Hello"), ("x/a.adjlist", b"1 2 3")):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    assert edges(read(file.getvalue()).graph) == pairs((1, 2), (1, 3))


def test_dot_edges_that_multiply_are_refused_before_any_is_made():
    group = "{" + " ".join(map(str, range(4000))) + "}"
    assert "more than 10,000,000 edges" in refusal(f"graph {{ {group} -- {group} }}")


@pytest.mark.parametrize(
    ("limit", "most", "what"),
    [
        ("BYTES", 12, "bytes"),
        ("NODES", 4, "nodes"),
        ("EDGES", 3, "edges"),
        ("LINES", 3, "lines"),
        ("CELLS", 3, "cells"),
    ],
)
def test_a_limit_is_reached_but_not_passed(limit, most, what, monkeypatch, tmp_path):
    path = tmp_path / "path.csv"
    path.write_bytes(b"1,2\n2,3\n3,4\n")
    monkeypatch.setattr(limits, f"MAX_{limit}", most)
    assert len(read_graph(path)) == 4
    monkeypatch.setattr(limits, f"MAX_{limit}", most - 1)
    with pytest.raises(FormatError, match=f"more than {most - 1} {what}, which is the limit"):
        read_graph(path)


def test_too_many_rows(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EDGES", 2)
    monkeypatch.setattr(limits, "MAX_SHEET_ROWS", 3)
    # The open quotation shows that the rows were counted before they were split.
    assert "more than 2 rows" in refusal('1,2\n2,3\n3,4\n4,"5')
    assert "more than 3 rows" in refusal(workbook(Sheet=[[1, 2]] * 4))


@pytest.mark.parametrize(
    ("name", "depth", "nodes"),
    [
        ("newick", 50_000, 50_001),
        # Deeper than the decoder of any Python goes by itself.
        ("json", 100_000, 100_001),
        ("dot", 5000, 1),
        ("gml", 5000, 1),
        ("graphml", 5000, 1),
    ],
)
def test_deep_nesting_is_read_up_to_the_limit(name, depth, nodes, monkeypatch):
    graph = read(NESTED[name](depth)).graph
    assert (len(graph), graph.number_of_edges()) == (nodes, nodes - 1)
    monkeypatch.setattr(limits, "MAX_DEPTH", 2000)
    assert "more than 2,000 levels of nesting" in refusal(NESTED[name](depth))
