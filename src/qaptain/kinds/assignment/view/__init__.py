"""How an assignment is tabulated and drawn."""
