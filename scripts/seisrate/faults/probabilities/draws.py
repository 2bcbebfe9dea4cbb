"""A seeded sample of whole branches, for fractiles of a sum over sources whose combinations are too many to list."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisrate.arrays import Array

QUIET = -1
"""Drawn in place of a row, where the source makes no earthquakes."""


class SourceBranches(NamedTuple):
    """Two columns of one source's rows of the table `branches`."""

    shared_branch: Array
    weight: Array


def shared_branch_weights(ruptures: Sequence[SourceBranches]) -> Array:
    """Return the weight of each path through a system's tree, by its number. Number 0 gathers the quiet branches.

    Each rupture that occurs on a path has the whole weight of that path, spread over the rupture's own choices.
    """
    path_count = max(int(rupture.shared_branch.max()) for rupture in ruptures) + 1
    weights = [np.bincount(rupture.shared_branch, rupture.weight, path_count) for rupture in ruptures]
    return np.max(weights, axis=0)


def draw_branches(ruptures: Sequence[SourceBranches], count: int, rng: np.random.Generator) -> list[Array]:
    """Return `count` rows, or QUIET, for each rupture of one system. A lone fault is a system of one rupture.

    The ruptures make the system's choices together, and their own independently. The system's choices are drawn at
    evenly spaced levels of their cumulative weight, so that each comes up in proportion to its weight.
    """
    cumulative_weight = shared_branch_weights(ruptures)[1:].cumsum()
    levels = (rng.permutation(count) + 0.5) / count
    paths = 1 + np.searchsorted(cumulative_weight, levels)
    return [_draw_on_paths(rupture, paths, rng) for rupture in ruptures]


def _draw_on_paths(rupture: SourceBranches, paths: Array, rng: np.random.Generator) -> Array:
    """Return, for each of the system's paths, one of the rupture's rows on that path, drawn by weight."""
    rows_by_path = np.argsort(rupture.shared_branch, kind="stable")
    sorted_paths = rupture.shared_branch[rows_by_path]
    first = np.searchsorted(sorted_paths, paths)
    stop = np.searchsorted(sorted_paths, paths, side="right")

    weight_before = np.append(0, rupture.weight[rows_by_path].cumsum())
    level = weight_before[first] + rng.random(len(paths)) * (weight_before[stop] - weight_before[first])
    position = np.searchsorted(weight_before, level, side="right") - 1
    rows = rows_by_path[np.clip(position, 0, len(rows_by_path) - 1)]
    return np.where(stop > first, rows, QUIET)
