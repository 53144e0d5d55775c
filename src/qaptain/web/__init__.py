"""The local app. Its server loads no NumPy: all work on a problem is done in child processes."""
