"""Where in a grid its matrix stands."""
