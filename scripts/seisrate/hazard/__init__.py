"""Offset and ground motion near a fault."""
