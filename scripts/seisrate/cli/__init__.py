"""The seisrate command."""
