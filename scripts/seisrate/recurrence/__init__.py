"""From a declustered catalog to the b-value and the annual rate of each fit.

The equations:

- `weichert`: the Gutenberg-Richter distribution, and Weichert's likelihood for bins with unequal periods.
- `shared_b`: one b for several zones.
- `n_star`: N*, which corrects a count for magnitude error, and why its sign depends on the convention.
- `rounding`: how a rounded magnitude is shared among bins.
- `uncertainty`: the covariance of the rate and b, the 90% intervals, and the branches for a logic tree.
- `proposal`: when each bin became complete, from a `detection` curve and each bin's `change_point`.
- `goodness_of_fit`, `steady_rate` and `early_starts`: tests of the fitted model, in magnitude and in time.
- `m_max` and `b_positive`: other estimates to set beside a fit.

The tables, in the order that they are made. Each function takes and returns data frames:

1. `completeness.mark_complete` finds the mainshocks in each fit's region and periods.
2. `weights.weigh_events` gives each of them its N*.
3. `rates.fit_recurrence` fits b and the rate, and `cross_checks.cross_check` adds the other estimates.
4. `diagnostics.diagnose` tests each fit, and `sensitivity.vary_fits` repeats it with other methods.
"""
