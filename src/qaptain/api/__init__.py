"""The public calls: read, solve, evaluate, load and warm. Each serves every kind of problem."""
