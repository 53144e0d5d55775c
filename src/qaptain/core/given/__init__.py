"""Checking what users give: amounts, rules for distances, and the values of flags."""
