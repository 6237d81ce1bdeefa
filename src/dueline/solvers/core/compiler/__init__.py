"""Fits Numba to kernels, which it then compiles several times sooner. Only `kernel.py` uses this."""
