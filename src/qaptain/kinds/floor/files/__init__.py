"""Floors and their layouts, from files."""
