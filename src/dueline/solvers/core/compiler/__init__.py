"""Fits Numba to kernels, which it then compiles about three times as fast. It builds on Numba's internals."""
