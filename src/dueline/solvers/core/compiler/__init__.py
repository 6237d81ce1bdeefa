"""Fits Numba to kernels, which it then compiles several times sooner, and shares that work among the cores."""
