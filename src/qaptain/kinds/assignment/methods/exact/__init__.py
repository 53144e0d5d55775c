"""Proofs: lower bounds, and branch and bound."""
