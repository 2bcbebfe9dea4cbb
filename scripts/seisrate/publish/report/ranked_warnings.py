"""Which of a run's warnings stand on the report's first screen. They go by their kinds, never by their wording."""

from collections.abc import Sequence
from typing import NamedTuple

from seisrate.messages import Message

_MOST_LEADING = 3

_WEIGHTIEST_FIRST = (
    # The numbers are no results, or lack some earthquakes, or hold some twice.
    "placeholders",
    "swapped_outline",
    "reversed_box",
    "swapped_site",
    "skipped_faults",
    "source_left_out",
    "cap_without_faults",
    "counted_twice",
    "fault_twice",
    "clocks_differ",
    # A rate is biased, in a known direction.
    "outside_catalog_region",
    "starts_before_catalog",
    "ends_after_catalog",
    "reversed_completeness",
    "missed_aftershocks",
    "mixed_conventions",
    "rounding_makes_rates_high",
    "rounding_makes_rates_low",
    "n_star_b_makes_rates_high",
    "n_star_b_makes_rates_low",
    "scaled_with_other_b",
    "unconverted_scales",
    # The data do not behave as the fit assumes.
    "completeness",
    "goodness_of_fit",
    "steady_rate",
    *("magnitude_without_rate", "region_misses_history", "interface_misses_history", "grid_misses_history"),
    *("later_rate_differs", "later_b_differs", "later_shares_differ", "grid_misses_later_events"),
    "poisson_in_time",
    "loose_b",
)
"""A kind that is not listed comes after these, so that a new one is never hidden."""

_BESIDE_THE_NUMBERS = frozenset(
    {
        *("depth", "m_max", "node_without_rate"),  # Cross-checks, which enter no rate.
        *("unread_columns", "unused_key", "unused_models", "unused_days_before", "unused_foreshock_fraction"),
        *("no_verdicts", "no_shares", "not_disaggregated", "beyond_the_bins", "fine_mesh"),
    }
)


class RankedWarnings(NamedTuple):
    """A run's warnings, each in one of three lists."""

    leading: list[Message]
    """The weightiest that could change the headline numbers, no two of one kind."""
    weighty: list[Message]
    """The others that could."""
    others: list[Message]
    """Those on cross-checks, on other outputs, and on input that was not used."""


def rank_warnings(warnings: Sequence[Message]) -> RankedWarnings:
    """Return the warnings by their weight. Those of equal weight keep their order.

    >>> kinds = ["fine_mesh", "new_kind", "steady_rate", "steady_rate", "placeholders"]
    >>> [[each.kind for each in part] for part in rank_warnings([Message(kind, "") for kind in kinds])]
    [['placeholders', 'steady_rate', 'new_kind'], ['steady_rate'], ['fine_mesh']]
    """
    ranks = {kind: rank for rank, kind in enumerate(_WEIGHTIEST_FIRST)}
    ranked = RankedWarnings([], [], [])
    for warning in sorted(warnings, key=lambda warning: ranks.get(warning.kind, len(ranks))):
        if warning.kind in _BESIDE_THE_NUMBERS:
            ranked.others.append(warning)
        elif len(ranked.leading) < _MOST_LEADING and all(warning.kind != each.kind for each in ranked.leading):
            ranked.leading.append(warning)
        else:
            ranked.weighty.append(warning)
    return ranked
