"""Floors and rows, drawn to scale."""
