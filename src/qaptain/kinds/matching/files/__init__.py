"""Files of graphs, of pairs of their nodes, and of matches."""
