"""How a match is tabulated and drawn."""
