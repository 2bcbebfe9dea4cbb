# Results that differ from the release's because the release was wrong. `make compat` prints each with its reason,
# and fails on any other difference, and on an entry that no longer matches one.
#
# - study: shared/studies/example      # as `make compat` names it, or `stored` for version_1/
#   file: recurrence/fits.parquet      # may hold * and ?
#   columns: [b_value, annual_rate]    # leave out if the rows themselves change
#   reason: What was wrong, and what shows that the new value is right.
[]
