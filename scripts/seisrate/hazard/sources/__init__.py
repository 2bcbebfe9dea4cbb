"""Fault sources as a site sees them.

selection          the sources that a calculation names
splits             the weight of each branch when choices of the logic tree are held fixed
ruptures           the branches as earthquakes, each with a magnitude, a size and a rate
surfaces           the fault's surface, made from its trace and its dips
floating           the places that a smaller rupture can take on that surface
distances          Rrup, Rjb, Rx and Ry0 from each place to each site
rupture_scenarios  those, with the rupture's depth, width and dip, as a ground-motion model takes them
"""
