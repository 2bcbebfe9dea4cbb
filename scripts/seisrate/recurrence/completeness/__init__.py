"""The magnitude of completeness through time, and the events that count. Start with `periods.mark_complete`.

bins, gaps, counting  a fit's bins, their periods, and the events in each
rounding              how a rounded magnitude is shared among bins
proposal              when each bin became complete, from a `detection` curve and each bin's `change_point`
history               the mainshocks that a proposal is judged from
zone_proposals        proposals for zones with too few events
"""
