"""The front door for floors and rows."""
