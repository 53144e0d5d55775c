"""The parts of a layout's picture: the premises behind it, and the flows across it."""
