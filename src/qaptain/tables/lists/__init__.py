"""Which column of a list is which: one profile, roles as data, and one resolver."""
