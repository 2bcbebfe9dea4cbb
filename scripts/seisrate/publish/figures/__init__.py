"""Figures fit for a paper. Each module yields those of one part of a study."""
