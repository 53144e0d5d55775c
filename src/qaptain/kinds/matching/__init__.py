"""Graph matching, as the loop and the methods take it."""
