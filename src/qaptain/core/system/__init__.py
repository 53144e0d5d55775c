"""The machine: its cores, its processes, its cache folder, and files that are written whole."""
