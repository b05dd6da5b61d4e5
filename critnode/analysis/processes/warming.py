"""Loads and compiles what a first large solve would otherwise wait for."""

from critnode.model.control import CancelHook, ProgressHook
from critnode.model.generators import generate
from critnode.model.problem import Problem
from critnode.solvers.solving import solve


def warm_solvers(progress: ProgressHook = None, cancel: CancelHook = None) -> None:
    solve(Problem(generate("random", 3000), budget=30), progress=progress, cancel=cancel)
