"""A simulated catalog in which half of all events are triggered, by an epidemic-type aftershock sequence (ETAS)."""

import numpy as np

from helpers import quakes
from seisrate.catalog.decluster import decluster, find_parents
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.study.catalog import Decluster

START, END = 1960, 2020
BACKGROUND_RATE, BRANCHING_RATIO = 10, 0.5
M_MIN, M_MAX, PRODUCTIVITY = 3, 7, 0.8
OMORI_P, OMORI_C_YEARS = 1.3, 0.01 / 365.25
TRUE_RATE_M5 = BACKGROUND_RATE / (1 - BRANCHING_RATIO) * (1e-2 - 1e-4) / (1 - 1e-4)


def _simulate(rng):
    """Ten background events a year of M 3 to 7 with b = 1, in a box of 10°, and every generation of aftershocks."""
    span = M_MAX - M_MIN
    mean_productivity = (1 - 10 ** ((PRODUCTIVITY - 1) * span)) / (1 - PRODUCTIVITY) / (1 - 10.0**-span)
    count = rng.poisson(BACKGROUND_RATE * (END - START + 20))  # The earlier years leave their aftershocks.
    years, places = rng.uniform(START - 20, END, count), rng.uniform(0, 10, (count, 2))
    generations = []
    while len(years):
        magnitudes = gutenberg_richter(rng, len(years), 1, M_MIN, M_MAX)
        generations.append(np.column_stack([years, magnitudes, places]))
        offspring = rng.poisson(BRANCHING_RATIO * 10 ** (PRODUCTIVITY * (magnitudes - M_MIN)) / mean_productivity)
        parent = np.repeat(np.arange(len(years)), offspring)
        years = years[parent] + OMORI_C_YEARS * (rng.uniform(size=len(parent)) ** (1 / (1 - OMORI_P)) - 1)
        reach_degrees = 0.01 * 10 ** (0.4 * (magnitudes[parent, None] - M_MIN))
        places = places[parent] + reach_degrees * rng.normal(0, 0.5, (len(parent), 2))
        years, places = years[years < END], places[years < END]
    rows = np.concatenate(generations)
    rows = rows[rows[:, 0] >= START + 0.01]
    return rows[np.argsort(rows[:, 0])].T


def clustered_catalog(rng):
    years, magnitudes, longitude, latitude = _simulate(rng)
    return quakes(years, magnitudes, rounding=0.0, longitude=longitude, latitude=latitude)


def years_magnitudes_and_clusters(rng):
    """Bare arrays, for thousands of runs. A cluster is Gardner and Knopoff's, and has the row of its mainshock."""
    years, magnitudes, longitude, latitude = _simulate(rng)
    time = ((years - 1970) * 365.2425 * 86400e6).astype(np.int64)
    cluster = find_parents(time, longitude, latitude, magnitudes, Decluster())
    while (cluster[cluster] != cluster).any():
        cluster = cluster[cluster]
    return years, magnitudes, cluster


def declustered_catalog(rng):
    """The same, with Gardner and Knopoff's clusters."""
    return decluster(clustered_catalog(rng).drop(columns="is_mainshock"), Decluster())
