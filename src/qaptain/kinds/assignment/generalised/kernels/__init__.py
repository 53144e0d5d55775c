"""Kernels for the generalised QAP, in which a location holds as many facilities as fit."""
