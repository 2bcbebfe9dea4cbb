"""The two methods of declustering that link events into clusters. A cluster's largest event is the others' parent."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick, sort_rows
from seisrate.catalog.declustering.eta_mixture import fit_mixture, histogram
from seisrate.catalog.declustering.nearest_neighbours import nearest_neighbours
from seisrate.catalog.declustering.reasenberg import Link, Parameters, reasenberg_links
from seisrate.catalog.links import Links, connected_groups
from seisrate.earth.cells import km_between
from seisrate.earth.distances import cartesian
from seisrate.earth.times import DAY
from seisrate.messages import Message
from seisrate.study.catalog import Decluster


@dataclass(frozen=True)
class LinkedClusters:
    """What `link_events` returns."""

    parent: Array
    """The row of each event's mainshock."""
    links: pd.DataFrame
    """As the table `links`, but with the rows `later`, `earlier` and `centre` in place of ids."""
    histogram: pd.DataFrame | None
    """Of the nearest-neighbour distances."""
    warning: Message | None
    """Why a fitted threshold should not be trusted."""

    def links_table(self, event_ids: pd.Series) -> pd.DataFrame:
        """Return the table `links`."""
        ids = {"event_id": "later", "earlier_id": "earlier", "centre_id": "centre"}
        named = {name: pick(event_ids, self.links[column].to_numpy()) for name, column in ids.items()}
        return self.links.drop(columns=list(ids.values())).assign(**named)


def link_events(
    time: Array, longitude: Array, latitude: Array, magnitude: Array, settings: Decluster
) -> LinkedClusters:
    """Link one or more events, which may be in any order. Of two at one time, the larger is taken first."""
    order = sort_rows(np.arange(len(time)), by=[time, -magnitude])
    time = time[order]
    magnitude = magnitude[order]
    xyz = cartesian(longitude[order], latitude[order])

    counts = None
    warning = None
    if settings.method == "reasenberg":
        stated = {field.name: getattr(settings, field.name) for field in fields(Parameters)}
        parameters = Parameters(**{name: value for name, value in stated.items() if value is not None})
        values = np.array(reasenberg_links(time, xyz, magnitude, parameters)).reshape(-1, len(Link._fields))
        links = pd.DataFrame(values, columns=Link._fields).astype(dict.fromkeys(["earlier", "later", "centre"], int))
    else:
        found = nearest_neighbours(time, xyz, magnitude)
        threshold = settings.log_threshold
        mixture = None
        if threshold is None:
            mixture = fit_mixture(found.log_eta)
            threshold = mixture.threshold()
            if not mixture.has_two_peaks():
                warning = Message(
                    "one_peak",
                    f"the nearest-neighbour distances have only one peak, so the fitted threshold, {threshold:.2f}, "
                    "may class independent events as dependent and make the rates too low. Give `log_threshold`, "
                    "such as -5",
                )
        later = np.flatnonzero(found.log_eta < threshold)
        earlier = found.neighbour[later]
        links = pd.DataFrame({"earlier": earlier, "later": later, "centre": earlier, "log_eta": found.log_eta[later]})
        links["log_threshold"] = threshold
        counts = histogram(found.log_eta, threshold, mixture)

    earlier, later, centre = (links[name].to_numpy() for name in ("earlier", "later", "centre"))
    parent = np.empty(len(time), np.int64)
    parent[order] = order[_largest_of_clusters(magnitude, Links(earlier, later))]
    links = links.assign(
        days_apart=(time[later] - time[earlier]) / DAY,
        km_apart=km_between(xyz, centre, later),
        earlier=order[earlier],
        later=order[later],
        centre=order[centre],
    )
    return LinkedClusters(parent, links, counts, warning)


def _largest_of_clusters(magnitude: Array, links: Links) -> Array:
    """Return the largest event that each is connected to, the earliest on a tie. The events are in order of time."""
    largest_first = np.argsort(-magnitude, kind="stable")
    size_rank = np.argsort(largest_first)
    lowest_rank = connected_groups(len(magnitude), Links(size_rank[links.first], size_rank[links.second]))
    return largest_first[lowest_rank[size_rank]]
