"""The b-value and the annual rate. Start with `weights.weigh_events`, and then `rates.fit_recurrence`.

weichert      the Gutenberg-Richter distribution, and Weichert's likelihood for bins with unequal periods
shared_b      one b for several zones
n_star        N*, which corrects a count for magnitude error, and why its sign depends on the convention
uncertainty   the covariance of the rate and b, the 90% intervals, and the branches for a logic tree
table_spread  the error that estimated years of completeness add
totals        the rate of several fits together
alternatives  epistemic uncertainty from weighted choices of magnitudes and declustering
fit_summary   what a run says of its fits
"""
