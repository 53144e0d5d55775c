"""The user's terms: problems, names, rules, costs and results. No files."""
