"""The version of seisrate, which every table and receipt records."""

__version__ = "0.1.0"
