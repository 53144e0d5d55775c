"""Annealing, the default method for problems with sizes or with rules between facilities."""
