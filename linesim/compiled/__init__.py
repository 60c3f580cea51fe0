"""Support for code compiled with Numba: decorators, a disk cache, SIMD vectors and random numbers."""
