"""A seeded sample of whole branches, for fractiles of sums over sources whose combinations are too many to list."""

from collections.abc import Sequence

import numpy as np

from seisrate.arrays import Array


def draw_branches(ruptures: Sequence[tuple[Array, Array]], count: int, rng: np.random.Generator) -> list[Array]:
    """For each rupture of one system, given its `shared_branch` and `weight` columns, `count` rows; -1 if it is quiet.

    The ruptures make the system's choices together, and their own independently.
    """
    size = max(int(shared.max()) for shared, _ in ruptures) + 1
    shares = np.max([np.bincount(shared, weight, size) for shared, weight in ruptures], axis=0)[1:]
    drawn = 1 + np.searchsorted(shares.cumsum(), (rng.permutation(count) + 0.5) / count)
    rows = []
    for shared, weight in ruptures:
        order = np.argsort(shared, kind="stable")
        reached = np.append(0, weight[order].cumsum())
        first, stop = np.searchsorted(shared[order], drawn), np.searchsorted(shared[order], drawn, side="right")
        place = np.searchsorted(reached, reached[first] + rng.random(count) * (reached[stop] - reached[first]), "right")
        rows.append(np.where(stop > first, order[np.clip(place - 1, 0, len(order) - 1)], -1))
    return rows
