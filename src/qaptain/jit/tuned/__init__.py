"""The usual compiler, and all that rests on Numba's private API.

Whatever a file here overrides or calls of that API is listed in ``expectations.py``.
"""
