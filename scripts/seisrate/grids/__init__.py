"""Smoothed seismicity: a fit's rate, spread over the nodes of a grid around its earthquakes.

nodes     the nodes of a region, and their areas
events    the rate that each counted event carries
kernels   the sharing of that rate among the nodes
rates     a grid's rates, and their mixing, floor and scaling
skill     the score of a kernel on later earthquakes
tables    all of it, for a study
"""
