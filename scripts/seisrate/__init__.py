"""Earthquake catalogs and fault data to rates that can be defended in a hazard review."""

from seisrate.version import __version__

__all__ = ["__version__"]
