"""Hands the kernels to Numba."""

import inspect
from pathlib import Path
from types import SimpleNamespace
from typing import Any, get_args

import numba
import numpy as np
from numba.extending import register_jitable

from critnode.solvers.frontier import kernels

# Without the runtime no references are counted, and without Python's errors no division is checked.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def compiled(folder: Path) -> SimpleNamespace:
    """The entry points as machine code, from the cache in `folder` if it has them."""
    for module in kernels.MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and function not in kernels.ENTRIES:
                register_jitable(forceinline=True, **_OPTIONS)(function)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return SimpleNamespace(**{entry.__name__: _compile(entry) for entry in kernels.ENTRIES})
    finally:
        numba.config.CACHE_DIR = usual


def _compile(entry: Any) -> Any:
    """For the annotated types alone, so that no later call can start the compiler."""
    parameters = inspect.signature(entry).parameters.values()
    signature = tuple(numba.typeof(_example(each.annotation)) for each in parameters)
    return numba.njit([signature], cache=True, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(entry)


def _example(annotation: Any) -> Any:
    if annotation in (int, float, bool):
        return annotation()
    if hasattr(annotation, "_fields"):
        return annotation(*map(_example, annotation.__annotations__.values()))
    return np.empty(1, get_args(get_args(annotation)[-1])[0])
