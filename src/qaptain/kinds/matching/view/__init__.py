"""Drawing a match of two graphs."""
