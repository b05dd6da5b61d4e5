"""Loads and compiles what a first large solve would otherwise wait for."""

from critnode.model.control import CancelHook, ProgressHook
from critnode.solvers import frontier


def warm_solvers(progress: ProgressHook = None, cancel: CancelHook = None) -> None:
    frontier.warm_up()
