from itertools import pairwise

from playwright.sync_api import expect

LABELS = ["</script>", "**x**", "$x$", "=1+1", "50%_a"]


def dialog(visitor):
    return visitor.press("Open or paste").page.get_by_role("dialog")


def upload(box, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    box.locator("input[type=file]").first.set_input_files(file)


def paste(box, text):
    box.get_by_label("Or type the edges, one a line").fill(text)


def press_open(box):
    # The arrow of each select box is also named Open.
    box.get_by_test_id("stBaseButton-primary").click()


def opened(visitor, box):
    press_open(box)
    expect(box).to_be_hidden()
    return visitor.settle().canvas()


def test_an_upload_changes_nothing_until_it_is_understood_and_opened(visitor):
    before = visitor.open().canvas().scene()
    box = dialog(visitor)
    rows = "id;parent;parent_planned;Kosten\nZürich;;;1\nb;Zürich;Zürich;1\nc;Zürich;b;9.500\nd;;c;2\ne;d;d;1"
    upload(box, "plan.csv", rows.encode("utf-16"))
    expect(box.get_by_role("alert")).to_contain_text("Line 4: '9.500' could be 9.5 or 9500")
    press_open(box)
    assert visitor.settle().canvas().scene() == before

    visitor.choose("Decimal mark", "Comma: 1,5")
    expect(box).to_contain_text("Child and parent table: 5 nodes, 3 edges, a forest of 2 trees.")
    expect(box).to_contain_text("'parent_planned' may hold parents too")
    expect(box.get_by_test_id("glide-cell-0-0")).to_have_text("Zürich")
    visitor.choose("Parent", "parent_planned")
    expect(box).to_contain_text("5 nodes, 4 edges, a tree.")
    visitor.choose("Node weight", "Kosten")
    canvas = opened(visitor, box)
    # The middle node c would leave 2 pairs, but it weighs more than the budget.
    expect(visitor.headline).to_contain_text("leaves 3 of 10 pairs")
    assert (canvas.size(), canvas.removed()) == ((5, 4), {"b"})


def test_a_pasted_cycle_opens_as_it_is_or_as_a_tree_and_its_labels_stay_text(visitor):
    ring = "\n".join(f"{u} {v}" for u, v in pairwise([*LABELS, LABELS[0]]))
    box = dialog(visitor.open())
    paste(box, ring)
    assert opened(visitor, box).size() == (5, 5)
    expect(visitor.headline).to_contain_text("leaves 6 of 10 pairs")

    paste(dialog(visitor), ring + "\n$x$ **x**")
    press_open(box)
    expect(box).to_contain_text("Merged 1 parallel edge (first '$x$' to '**x**', line 6).")
    expect(box).to_contain_text("press Open again")
    expect(box).to_contain_text("5 nodes, 5 edges, 1 cycle.")
    box.get_by_text("Take a spanning tree instead").click()
    canvas = opened(visitor.settle(), box)
    expect(visitor.headline).to_contain_text("leaves 2 of 10 pairs")
    assert (list(canvas.positions()), canvas.size(), canvas.removed()) == (LABELS, (5, 4), {"</script>"})
    for names in ("**x**, $x$", "=1+1, 50%_a"):
        expect(visitor.page.get_by_role("listitem").filter(has_text=names)).to_be_visible()
