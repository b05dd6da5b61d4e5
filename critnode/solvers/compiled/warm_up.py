"""Compiles and loads what a first large solve would otherwise wait for."""

import pkgutil
from importlib import import_module

from critnode import solvers
from critnode.model.control import CancelHook, ProgressHook

_FIRST = "critnode.solvers.frontier.kernels"


def warm_solvers(progress: ProgressHook = None, cancel: CancelHook = None) -> bool:
    """Whether every method's kernels are compiled now. The arguments make this a task for a worker."""
    names = (each.name for each in pkgutil.walk_packages(solvers.__path__, f"{solvers.__name__}."))
    # Plain trees come first, since most visitors need nothing else.
    modules = sorted((name for name in names if name.endswith("kernels")), key=_FIRST.__ne__)
    found = [getattr(import_module(name), "KERNELS", None) for name in modules]
    return all(kernels.load(wait=True) for kernels in found if kernels)
