"""An edge problem beside the node problem that it turns into."""

from dataclasses import replace

from critnode.model.evaluation import evaluate
from critnode.model.numbers import counted
from critnode.teaching.lessons.figures import fitted, listed, optimum, removals, scored, solved, tree
from critnode.teaching.lessons.slide import Inputs, Picture, Slide
from critnode.workspace.drawing import Drawing, Ends, Link, Node
from critnode.workspace.state import Workspace

TREE = fitted(tree("Edges to cut", "a-b-d-h d-i b-e a-c-f c-g-j g-k", remove="edges"), 420, 290)


def subdivided(workspace: Workspace) -> Workspace:
    """A new node on each edge, named after its ends. Only new nodes may go, and only old ones count."""
    old = workspace.drawing.nodes
    nodes = {v: node._replace(important=True, protected=True) for v, node in old.items()}
    edges: dict[Ends, Link] = {}
    for (u, v), link in workspace.drawing.edges.items():
        nodes[u + v] = Node((old[u].x + old[v].x) / 2, (old[u].y + old[v].y) / 2, weight=link.weight)
        edges |= {(u, u + v): Link(), (u + v, v): Link()}
    changed = workspace.with_settings(remove="nodes", count="important")
    return replace(changed, drawing=Drawing(nodes, edges), title="The subdivided tree")


def slide(ask: Inputs) -> Slide:
    before = TREE.with_settings(budget=ask.number("Edges to cut", 1, 5, 2))
    after = subdivided(before)
    middles = removals(solved(after))[0]
    cut = [(u, v) for u, v in before.drawing.edges if u + v in middles]
    pairs = evaluate(before.problem, edges=cut).objective
    return Slide(
        f"Cutting {listed(f'{u}–{v}' for u, v in cut)} is removing {listed(middles)}: "
        f"{counted(pairs, 'pair')} either way.",
        "Put a **new node on every edge**. Protect the old nodes, and count only the pairs among them. "
        "Removing a new node now does just what cutting its edge did, so any method for nodes also cuts "
        f"edges, on a tree of {len(after.drawing.nodes)} nodes in place of {len(before.drawing.nodes)}. "
        "Lift the protection, and it removes nodes and edges from one budget.",
        [Picture(scored("Cut edges", pairs), before, (), cut), optimum("Remove new nodes", after)],
        after,
    )
