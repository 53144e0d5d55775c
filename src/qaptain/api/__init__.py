"""The front door: read, solve, evaluate, load and warm, each written once over the kinds."""
