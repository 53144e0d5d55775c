"""The search of an open rectangle, as one slicing tree."""
