"""The magnitude of completeness through time, and the events that count. Start with `periods.mark_complete`.

bins, gaps, counting  a fit's bins, their periods, and the events in each
rounding              how a rounded magnitude is shared among bins
proposal              when each magnitude became complete, from a `detection` curve and its own `change_point`
history               the mainshocks that a proposal is judged from
borrowing             the proposal of any fit: its own, or a wider region's if it has too few events
"""
