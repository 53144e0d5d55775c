"""The problem in the user's terms: its names, rules and costs. No files."""
