"""A warehouse in the user's terms. Its walks and rules share no code with the search."""
