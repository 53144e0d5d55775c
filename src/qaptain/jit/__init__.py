"""All the Numba: plain functions on plain arrays, compiled for the user's CPU."""
