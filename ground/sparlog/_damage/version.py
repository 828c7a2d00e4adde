"""The method's version, apart so that a fleet can be checked without importing the method."""

METHOD_VERSION = 3
"""Raise it with any change that can move a figure, so that fleets know to recompute."""
