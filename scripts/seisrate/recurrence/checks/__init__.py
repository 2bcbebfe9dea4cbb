"""What a reviewer would set beside a fit. None of it changes the fit.

coverage      fits that reach beyond their catalog, with source_coverage, reporting_thresholds, unlikely_keys
cross_checks  other estimates, with m_max, b_positive
diagnostics   tests of the model, with goodness_of_fit, steady_rate, early_starts, depths, outcome
sensitivity   the fit under other methods, with declusterings
"""
