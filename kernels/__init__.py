"""Numba kernels: numbers and arrays in and out, no GIL, no I/O, no allocation per hop. Internal to Terzo."""
