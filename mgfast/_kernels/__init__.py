"""Numba kernels over preallocated arrays. They know no Python objects, files or messages."""
