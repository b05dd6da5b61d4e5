"""Hands kernels to Numba."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, get_type_hints

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from critnode.solvers.compiled.types import DTYPES

Function = Callable[..., Any]

# Without the runtime no references are counted, and without Python's errors no division is checked.
# Numba documents `_nrt` with `register_jitable`.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def machine_code(
    entries: tuple[Function, ...], helpers: Iterable[Function], folder: Path, may_compile: bool
) -> SimpleNamespace:
    """The entry points from the cache in `folder`; one that it lacks is compiled, or is a `LookupError`."""
    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    for helper in helpers:
        _register(helper)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        with nullcontext() if may_compile else event.install_listener("numba:compile", _CacheMiss(entries)):
            return SimpleNamespace(**{entry.__name__: _compile(entry) for entry in entries})
    finally:
        numba.config.CACHE_DIR = usual


class _CacheMiss(event.Listener):
    """Ends a compilation of `entries` before it starts; other threads' functions are left alone."""

    def __init__(self, entries: tuple[Function, ...]) -> None:
        self._entries = entries

    def on_start(self, started: event.Event) -> None:
        if (function := started.data["dispatcher"].py_func) in self._entries:
            raise LookupError(f"the cache has no machine code for {function.__name__}")

    def on_end(self, ended: event.Event) -> None:
        pass


@cache
def _register(helper: Function) -> None:
    register_jitable(forceinline=True, **_OPTIONS)(helper)


def _compile(entry: Function) -> Function:
    """For the annotated types alone, so that no later call can start the compiler."""
    hints = get_type_hints(entry)
    signature = tuple(numba.typeof(_example(hints[name])) for name in inspect.signature(entry).parameters)
    return numba.njit([signature], cache=True, nogil=True, **_OPTIONS)(entry)


def _example(annotation: Any) -> Any:
    if annotation in (int, float, bool):
        return annotation()
    if annotation in DTYPES:
        return np.empty(1, DTYPES[annotation])
    return annotation(*map(_example, get_type_hints(annotation).values()))
