"""Hazard curves. Start with `integral`.

integral    the hazard integral, over sources, ruptures and models
exceedance  P(SA > a | M, R), from a model's median and its aleatory variability
levels      what is read from a hazard curve
tables      the result tables
"""
