"""``forage`` for problems with sizes, or with rules between facilities."""
