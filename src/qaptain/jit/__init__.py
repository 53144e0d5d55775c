"""All that imports Numba or llvmlite, with vectors and random numbers for kernels."""
