"""Floors and rows, as the loop takes them."""
