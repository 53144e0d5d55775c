"""Showing and saving results of any kind: tables, charts, files and the HTML page."""
