"""Tables and drawings of a floor."""
