"""Earthquake catalogs and fault data to rates that can be defended in a hazard review."""

__version__ = "0.1.0"
