"""Compiling kernels before a job needs them, in other processes."""
