"""Compiled code that the kernels of every kind share."""
