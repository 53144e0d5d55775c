"""The one loop around every method, for every kind of problem."""
