"""Compiles the kernels once per installation, in another process, and loads them when they pay.

Numba holds the interpreter lock while it compiles, which would make an app crawl. Until it is done the
kernels run as plain Python.
"""

import atexit
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

from filelock import FileLock
from platformdirs import user_cache_path

from critnode.solvers.frontier import kernels

INTERPRETED = SimpleNamespace(**{entry.__name__: entry for entry in kernels.ENTRIES})

_HERE = Path(__file__).parent
_loading, _starting = threading.Lock(), threading.Lock()
_loaded: SimpleNamespace | None = None
_compiler: "subprocess.Popen[bytes] | None" = None


def current() -> SimpleNamespace:
    """The fastest kernels that can be had without any wait."""
    return _loaded or INTERPRETED


def cached() -> bool:
    """Whether `load` would be quick. If not, the compiler is started, unless it has been."""
    global _compiler
    if _loaded or (_folder() / "ready").exists():
        return True
    with _starting:
        if _compiler is None:
            _compiler = subprocess.Popen(
                [sys.executable, "-P", "-c", f"import {__name__} as c; c.fill_cache()", _folder()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=dict(os.environ, PYTHONPATH=os.pathsep.join(map(os.path.abspath, sys.path))),
            )
            threading.Thread(target=_compiler.wait, name="frontier-compiler", daemon=True).start()
    return False


def load() -> SimpleNamespace:
    """The compiled kernels, however long they take."""
    global _loaded
    with _loading:
        if _loaded is None:
            if not cached() and _compiler is not None:
                _compiler.wait()
            # Should the other process have failed, this compiles here and shows why.
            from critnode.solvers.frontier import native

            _loaded = native.compiled(_folder())
        return _loaded


def fill_cache() -> None:
    """The compiler's process. Of several at once, one works and the others wait for it."""
    folder = Path(sys.argv[1])
    with FileLock(folder / "lock"):
        if not (folder / "ready").exists():
            from critnode.solvers.frontier import native

            native.compiled(folder)
            (folder / "ready").touch()


@cache
def _folder() -> Path:
    """The first place that can be written to, or else one that lasts as long as this process."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for base in (*([Path(chosen)] if chosen else []), _HERE / "__pycache__", user_cache_path("critnode")):
        folder = base / f"kernels-{_fingerprint()}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    folder = Path(tempfile.mkdtemp(prefix="critnode-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@cache
def _fingerprint() -> str:
    """Numba would notice neither an edit to a kernel's helpers nor, in time, that its cache is stale."""
    sources = [_HERE / "native.py", *sorted((_HERE / "kernels").glob("*.py"))]
    facts = [str(_HERE), sys.version, version("numba"), *(path.read_text("utf-8") for path in sources)]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
