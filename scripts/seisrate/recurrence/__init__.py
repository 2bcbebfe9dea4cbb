"""Completeness, N* and the Weichert fit."""
