"""What floors and rows share, as each facility of both is a rectangle. It is no kind itself."""
