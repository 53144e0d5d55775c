"""From a file's bytes to cells, and from cells to meaning. Each reader logs what it read."""
