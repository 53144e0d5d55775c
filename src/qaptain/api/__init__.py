"""The front door: solve, read and load, SciPy's call, and results that save and plot."""
