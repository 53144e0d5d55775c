"""A keyboard for its typist: how it compares with the usual ones."""
