"""Filled-in workbooks to start from."""
