"""Why neither the highest degree nor the greedy choice finds the optimum."""

from critnode.model.numbers import counted
from critnode.solvers.registry import title
from critnode.teaching.lessons import rules_of_thumb
from critnode.teaching.lessons.figures import fitted, listed, optimum, removals, scored, solved, tree
from critnode.teaching.lessons.slide import Inputs, Picture, Slide

TREE = fitted(tree("Where greed fails", "a-b-e-h e-i-m i-n i-o e-j a-c a-d-f-k-p d-g-l-q"), 420, 280)
_RULES = {"Greedy": rules_of_thumb.greedy, "Highest degree": rules_of_thumb.highest_degree}


def slide(ask: Inputs) -> Slide:
    rule = ask.choice("Rule of thumb", list(_RULES))
    workspace = TREE.with_settings(budget=ask.number("Nodes to remove", 1, 4, 2))
    attempt, best = _RULES[rule](workspace), solved(workspace)
    left = counted(attempt.pairs, "pair")
    if attempt.pairs == best.objective:
        headline = f"{rule} leaves {left}: this time it finds the optimum."
    else:
        excess = attempt.pairs / best.objective - 1
        headline = f"{rule} leaves {left}, {excess:.0%} more than the optimum of {best.objective}."
    method = "greedy" if rule == "Greedy" else "degree"
    if method == "greedy":
        one, two = (removals(solved(TREE.with_settings(budget=k)))[0] for k in (1, 2))
        why = (
            "**Greedy** takes the best single node, then the best next one, and never looks back. But the "
            f"best two need not include the best one: the best single node, **{listed(one)}**, halves the "
            f"tree, while the best two, **{listed(two)}**, stand on either side of it."
        )
        notes = rules_of_thumb.turns(attempt)
    else:
        why = (
            "**Degree** counts a node's neighbours, not what lies behind them. A hub among leaves cuts off "
            "single nodes and spares the bulk of the tree, and two hubs side by side do much the same job."
        )
        notes = {v: f"degree {TREE.drawing.graph.degree[v]}" for v in attempt.nodes}
    return Slide(
        headline,
        f"{why} Every tie is broken in the rule's favour. What if calls this rule “{title(method)}”.",
        [
            Picture(scored(rule, attempt.pairs), workspace, attempt.nodes, notes=notes),
            optimum("Optimum", workspace),
        ],
        workspace,
    )
