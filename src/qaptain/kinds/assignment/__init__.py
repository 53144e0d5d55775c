"""Facilities on locations: the QAP, with sizes and rules."""
