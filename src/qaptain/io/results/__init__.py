"""Results as they are written, and read back."""
