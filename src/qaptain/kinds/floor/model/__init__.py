"""The problem, its building, its walks and its rules. None of it uses a kernel."""
