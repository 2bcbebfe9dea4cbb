"""Links between numbered items, such as records or events, and the groups that they form."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from seisrate.arrays import Array


class Links(NamedTuple):
    """Pairs of item numbers: `first[k]` is linked to `second[k]`."""

    first: Array
    second: Array

    def select(self, rows: Array) -> "Links":
        """Return the links that a mask or an array of row numbers picks out."""
        return Links(self.first[rows], self.second[rows])

    def are_among(self, pairs: Iterable[tuple[int, int]]) -> Array:
        """Return whether each link joins one of a few pairs, in either order.

        >>> Links(np.array([0, 0, 5]), np.array([1, 2, 0])).are_among([(1, 0), (2, 5)])
        array([ True, False, False])
        """
        both_ways = set()
        for one, other in pairs:
            both_ways.add((one, other))
            both_ways.add((other, one))
        is_among = np.zeros(len(self.first), bool)
        for row in np.flatnonzero(np.isin(self.first, [one for one, _ in both_ways])):
            is_among[row] = (self.first[row], self.second[row]) in both_ways
        return is_among


def find_roots(parent: Array) -> Array:
    """Return the item that each reaches by going from parent to parent. Such a root is its own parent.

    >>> find_roots(np.array([0, 0, 1, 3]))
    array([0, 0, 0, 3])
    """
    while True:
        grandparent = parent[parent]
        if np.array_equal(grandparent, parent):
            return parent
        parent = grandparent


def connected_groups(item_count: int, links: Links) -> Array:
    """Return each item's group, which is named by the lowest item that the links connect it to.

    >>> connected_groups(5, Links(np.array([4, 3]), np.array([3, 1])))
    array([0, 1, 2, 1, 1])
    """
    group = np.arange(item_count)
    while len(links.first):
        lower = np.minimum(group[links.first], group[links.second])
        higher = np.maximum(group[links.first], group[links.second])
        np.minimum.at(group, higher, lower)
        group = find_roots(group)
        links = links.select(group[links.first] != group[links.second])
    return group
