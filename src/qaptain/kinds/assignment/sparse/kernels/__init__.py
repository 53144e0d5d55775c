"""Compiled code for large, sparse problems."""
