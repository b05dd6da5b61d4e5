"""Compiles, caches and runs kernels: inner loops in plain Python that Numba turns into machine code.

A method lists its entry points as `KERNELS = Kernels(__name__, ...)` and runs them through `perform`.
A kernel works on the flat arrays of `types`, on numbers, and on named tuples of both. It allocates nothing
and imports no Numba, so it also runs as it stands, with the same results.
"""
