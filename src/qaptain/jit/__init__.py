"""All that touches Numba's internals, with vectors and random numbers for kernels."""
