"""Anybody's file as cells or features: encodings, archives, text tables, sheets, GeoJSON, numbers and dates."""
