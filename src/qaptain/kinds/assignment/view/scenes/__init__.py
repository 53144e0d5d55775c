"""The parts of a layout's picture: the building behind it, and the flows across it."""
