"""Where in a grid its matrix or list stands, and which column is which."""
