"""A seating plan for its guests: a chart for the door, and lists."""
