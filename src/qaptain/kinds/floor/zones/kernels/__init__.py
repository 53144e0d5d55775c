"""Kernels that anneal zones. A box is left, bottom, right and top, and a side is an index there."""
