"""What the app's child processes do. Each function takes and returns plain data."""
