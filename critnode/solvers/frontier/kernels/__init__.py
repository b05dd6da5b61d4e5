"""The inner loops: plain Python on flat arrays, which `compiling` hands to Numba.

They allocate nothing and import no Numba, so they also run as they stand, with the same results.
"""
