"""A project: one file with a planner's tables, picks and alternatives."""
