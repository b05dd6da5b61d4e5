"""The compiler's process: fills the cache folder argv[2] with the kernels of the module argv[1]."""

import sys
from importlib import import_module
from pathlib import Path

from critnode.solvers.compiled.cache import Cache

if __name__ == "__main__":
    try:
        import_module(sys.argv[1]).KERNELS.fill(Cache(Path(sys.argv[2])))
    except Exception as error:
        # The last line becomes the cause in a warning, and Numba's messages run to pages.
        sys.exit(f"{type(error).__name__}: {' '.join(str(error).split())[:300]}")
