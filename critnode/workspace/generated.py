"""A generated tree as a workspace, made in stages so that a worker can report on them and stop."""

from critnode.model.control import CancelHook, Control, ProgressHook
from critnode.model.generators import generate
from critnode.workspace.state import Settings, Workspace


def generated(
    title: str,
    remove: str,
    family: str,
    n: int,
    seed: int,
    shape: int | None,
    *,
    progress: ProgressHook = None,
    cancel: CancelHook = None,
) -> Workspace:
    control = Control(None, progress, cancel)
    control.report("Growing the tree", 0.05)
    graph = generate(family, n, seed, shape)
    control.check()
    control.report("Laying it out", 0.35)
    settings = Settings(remove, budget=max(1, round(n**0.5 / 2)))
    workspace = Workspace.from_graph(
        graph, title, settings, root=0 if family in ("balanced", "spider") else None
    )
    control.check()
    return workspace
