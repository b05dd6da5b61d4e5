"""From a file to a decision and a report, without the manual."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from critnode.model.generators import generate


@pytest.fixture
def feeder(tmp_path):
    """The European low-voltage feeder, or without the public data a made-up one with the same columns."""
    real = Path(os.environ.get("CRITNODE_DATA", tmp_path)) / "files" / "power_european_lv_Lines.csv"
    if real.exists():
        return real
    edges = enumerate(generate("random", 906, seed=1).edges, 1)
    rows = (f"LINE{i},{u + 1},{v + 1},{1 + i % 7 / 4}\n" for i, (u, v) in edges)
    (tmp_path / "feeder.csv").write_text("Name,Bus1,Bus2,Length\n" + "".join(rows))
    return tmp_path / "feeder.csv"


def test_an_analyst_finds_the_critical_lines_of_a_feeder_and_leaves_with_a_defence_and_a_report(
    visitor, feeder
):
    page, canvas = visitor.open().load(feeder).page, visitor.canvas()
    page.get_by_role("radio", name="Edges").click()
    visitor.settle().enter("Budget, typed", 5)

    x, y = canvas.find("562").locate("562")
    assert abs(complex(x, y) - complex(*canvas.point(0.5, 0.5))) < 2
    expect(visitor.selected_name).to_have_value("562")
    canvas.tool("Fit to the window")

    visitor.press("Columns of the file").choose("Population", "Length of the edges")
    page.keyboard.press("Escape")
    expect(visitor.headline).to_contain_text(re.compile(r"Cutting 5 edges .*% .* by Length .*Optimal"))
    expect(page.get_by_role("listitem").first).to_contain_text(
        re.compile(r"Length of the edges [\d.,]+ \(\d+%\)")
    )
    critical = set(re.findall(r"LINE\d+", page.locator(".st-key-subline").inner_text()))
    assert len(critical) == 5 and canvas.labelled() >= critical

    visitor.go("What if").page.get_by_text("What should I protect?").click()
    expect(visitor.headline).to_contain_text(re.compile(r"Protect .*LINE\d+"))
    protected = re.findall(r"LINE\d+", visitor.headline.inner_text())

    visitor.go("Workbench").tab("Export")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    report = download.value.path().read_text("utf-8")
    page.set_content(report)
    for name in (*critical, *protected):
        expect(page.locator("body")).to_contain_text(name, use_inner_text=True)
