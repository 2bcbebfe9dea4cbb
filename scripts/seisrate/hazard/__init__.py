"""Offset and ground motion near a fault.

`offset` gives the displacement where a line crosses a fault. `ground_motion` gives the shaking at sites, by way of:

    splits             the weight of each branch when choices of the logic tree are held fixed
    ruptures           the branches as earthquakes, each with a magnitude, a size and a rate
    surfaces           the fault's surface, made from its trace and its dips
    floating           the places that a smaller rupture can take on that surface
    distances          Rrup, Rjb, Rx and Ry0 from each place to each site
    rupture_scenarios  those, with the rupture's depth, width and dip, as a model takes them
    models, gmm/       the median and sigma of the shaking
    hanging_wall       a factor for the models that have no hanging-wall term
    exceedance         the chance that the shaking exceeds each level
    curves             what is read from a hazard curve
"""
