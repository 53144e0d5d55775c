"""The catalog of the field's benchmark instances, their downloads, and their numbers."""
