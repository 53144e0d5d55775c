"""Files: one module a format. Each reader logs a line on how it read its file."""
