"""From cells to meaning: flows, distances, coordinates, rules and layouts."""
