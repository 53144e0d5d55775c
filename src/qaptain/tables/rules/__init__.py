"""Facts about facilities, and rules between them."""
