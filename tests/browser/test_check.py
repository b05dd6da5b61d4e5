from playwright.sync_api import expect

from tests.browser.test_what_if import MARKUP, click_marker, path, view


def paste(visitor, text):
    visitor.page.get_by_label("Their removals").fill(text)
    visitor.page.get_by_role("button", name="Check", exact=True).click()


def test_clicked_pasted_and_uploaded_answers(visitor):
    page = visitor.open("Check", path(["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"], budget=1)).page
    theirs, optimum = visitor.canvas("theirs"), visitor.canvas("optimum")
    theirs.settle().click("Birch")
    expect(visitor.headline).to_contain_text("not optimal: value 6, optimum 4, gap 2")
    expect(page.get_by_label("Their removals")).to_have_value("Birch")
    assert [node["name"] for node in theirs.scene()["nodes"] if node.get("halo")] == ["Birch"]
    assert page.evaluate("document.querySelector('[data-testid=stMain]').scrollHeight") <= 768
    theirs.click("Oak")
    expect(visitor.headline).to_contain_text("the removals weigh 2, over the budget of 1")

    paste(visitor, "['Ceder']")
    expect(visitor.headline).to_contain_text("did you mean 'Cedar'?")
    (tie,) = {"Cedar", "Elm"} - optimum.removed()
    paste(visitor, tie)
    expect(visitor.headline).to_contain_text("Feasible and optimal, with value 4.")
    expect(page.get_by_text("a different set with the same value")).to_be_visible()
    visitor.enter("Claimed value", 3)
    expect(page.get_by_text("The claimed value is 3, but the true one is 4.")).to_be_visible()

    paste(visitor, f"{tie}\nvalue: 5")
    expect(page.get_by_text("The box replaces the answer's own claim of 5.")).to_be_visible()
    visitor.saved()
    page.reload()
    expect(page.get_by_label("Their removals")).to_have_value(f"{tie}\nvalue: 5")
    expect(page.get_by_text("The claimed value is 3, but the true one is 4.")).to_be_visible()

    visitor.press("Upload")
    answer = b'{"objective": 10, "removed_nodes": ["Ash"], "removed_edges": []}'
    page.locator("input[type=file]").set_input_files(
        {"name": "answer.json", "mimeType": "application/json", "buffer": answer}
    )
    expect(page.get_by_text("The claimed value, 10, is right.")).to_be_visible()
    assert theirs.removed() == {"Ash"}

    view(visitor, "Cross-check")
    expect(page.get_by_text("exact methods prove the same optimum, 4.")).to_be_visible()


def test_the_count_is_shown_and_labels_stay_text(visitor):
    page = visitor.open("Check", path([*MARKUP, "z"], budget=1)).page
    paste(visitor, "$x$, **y**, </scrip>")
    expect(visitor.headline).to_contain_text("no node '**y**'; did you mean '**x**'?")
    expect(page.get_by_text("There is no node '</scrip>'; did you mean '</script>'?")).to_be_visible()
    paste(visitor, "$x$")

    view(visitor, "Components")
    expect(page.get_by_text("3 + 1 = 4")).to_be_visible()
    page.locator(".barlayer .point").last.hover(force=True)
    expect(page.locator(".hovertext")).to_have_text("</script>, **x**")

    view(visitor, "Pairs")
    expect(page.locator(".ytick text")).to_have_text(["=1+1", "50%_a", "z", "</script>", "**x**", "$x$"])
    tree = visitor.canvas("counted").settle().click("**x**", "50%_a")
    expect(page.get_by_text("**x** and 50%_a are cut apart by the removal of node $x$.")).to_be_visible()
    assert [node["name"] for node in tree.scene()["nodes"] if node.get("halo")] == MARKUP[1:]
    click_marker(visitor, 0, 6)
    expect(page.get_by_text("50%_a and =1+1 are connected at distance 1, and add 1")).to_be_visible()


def test_nodes_given_where_edges_are_removed_are_recognised(visitor):
    visitor.open("Check", path("abcde", remove="edges", budget=2))
    paste(visitor, "b, d")
    expect(visitor.headline).to_contain_text("These are nodes")
    visitor.press("Remove nodes instead")
    expect(visitor.headline).to_contain_text("Feasible and optimal, with value 0.")
