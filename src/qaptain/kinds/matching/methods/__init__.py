"""Matching sparse graphs: signatures, percolation, soft assignment and swaps."""
