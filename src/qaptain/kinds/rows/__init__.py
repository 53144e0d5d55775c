"""Machines with lengths, side by side in rows."""
