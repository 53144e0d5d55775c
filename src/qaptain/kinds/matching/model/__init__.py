"""Two graphs to match, and the match that is found."""
