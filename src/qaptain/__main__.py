"""``python -m qaptain``."""

from qaptain.cli import program

program()
