"""Offset and ground motion near a fault.

offset        the displacement where a line crosses a fault
sources/      ruptures, and their distances from sites
gmm/          ground-motion models: the median and the aleatory variability of the shaking
hanging_wall  a factor for the models that have no hanging-wall term
curves/       the hazard integral, and what is read from it
"""
