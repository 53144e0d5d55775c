"""Matching two graphs."""
