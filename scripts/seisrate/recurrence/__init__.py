"""From a declustered catalog to the b-value and the annual rate of each fit.

    completeness/  the mainshocks in each fit's region and periods of completeness
    fitting/       their N*, and Weichert's fit
    checks/        tests of a fit, other estimates, and its sensitivity to the methods

All three use `events`, the catalog as arrays, and `zones`, for what the fits of zones have in common.
`zone_rows` turns the fits into the table `zones`, and back.
"""
