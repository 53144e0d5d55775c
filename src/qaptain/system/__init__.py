"""The machine: its cores, its cache folder, and files that are written whole."""
