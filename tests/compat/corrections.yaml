# Results that differ from a release's because the release was wrong. `make compat` prints each with its reason,
# and fails on any other difference, and on an entry that no longer matches one. An entry stands under the last
# release that had the error, as released.py names it.
#
# - study: shared/studies/example      # as `make compat` names it, or `stored` for version_1/, or "*" for any
#   file: recurrence/fits.parquet      # may hold * and ?
#   columns: [b_value, annual_rate]    # leave out if the rows themselves change. In a source model: elements, or attributes
#   reason: What was wrong, and what shows that the new value is right.
#
# A study that a release misread, and that is now refused, has `refused` in the place of `file`. The entry fails if the
# study builds, or stops with another message or a traceback. Remove the study's other entries: it has no tables now.
#
# - study: shared/cases/example        # one study, by its whole name
#   refused: could mark decimals       # a phrase of the error, letter for letter
#   reason: What the release made of the input, and why that was wrong.
first:
  - study: config/utah-published
    file: catalog/review.parquet
    reason: &twins >-
      Two events that one source has within 3 s were not listed for review. They are now the rows of kind `same_source`.
  - {study: config/utah, file: catalog/review.parquet, reason: *twins}
  - {study: shared/studies/italy, file: catalog/review.parquet, reason: *twins}
  - {study: shared/studies/southern-california, file: catalog/review.parquet, reason: *twins}
  - {study: shared/studies/usgs-declustering, file: catalog/review.parquet, reason: *twins}
  - {study: shared/studies/utah-published, file: catalog/review.parquet, reason: *twins}
  - {study: shared/studies/utah-raw, file: catalog/review.parquet, reason: *twins}
  - study: shared/cases/services/flags
    file: catalog/*
    reason: >-
      One source's `other event` or `duplicate` removed another source's earthquake. tests/catalog/test_flags.py has the
      right events.
  - study: "*"
    file: recurrence/proposed_completeness.parquet
    columns: [start_year, start_year_low, start_year_high, count, note]
    reason: &early >-
      Starts that were found bin by bin came too early, and made the rates too low. docs/validation.md has the trials.
  - {study: shared/studies/italy, file: recurrence/*, reason: *early}
  - study: "*"
    file: recurrence/diagnostics.parquet
    reason: >-
      The tests of times used plain counts, which the errors of old magnitudes swell, and the test of a start rested on
      the early proposal. Each finding now says what it does to the rate.
  - study: shared/cases/faults/above-the-rupture
    file: hazard/*
    reason: DBC13's median fell above the rupture. tests/faults/test_cases.py has hazardlib's values.
  - study: shared/cases/faults/oblique-rake
    file: hazard/*
    reason: One set of rakes served every model. tests/faults/test_cases.py has hazardlib's values.
  - study: shared/cases/faults/file-checks
    file: faults/*
    reason: Two faults were skipped for azimuths of 450 and -90, which are east and west.
  - study: "*"
    file: hazard/hanging_wall.parquet
    columns: [c3]
    reason: The least-squares fit ends one unit away in the sixth decimal, now that the models are evaluated on arrays.
  - study: "*"
    file: figures/faults/distributions-*
    reason: Most of its panels held one bar. figures/faults/totals draws the rates together, and faults/mfds.parquet has each source's.
  - study: shared/cases/tables/two-sites
    file: faults/*
    reason: >-
      Its ages overlap, so few of the evenly spread histories were in order, and the rates rested on those few. Ordered
      histories are now drawn instead, which moves the rates by 0.1%.
  - study: shared/cases/traces/traces
    file: faults/*
    reason: The USGS's `LowDepth` was not recognised, so all five faults were skipped for lack of a lower depth.
second:
  - study: shared/studies/italy
    file: export/source_model*
    columns: [discretization]
    reason: &spacing >-
      Each zone stated a spacing of its own, so a finer job changed nothing, and a small zone held one point or none. A
      zone now follows the job's spacing, unless it is too narrow for it. tests/peers runs both in OpenQuake.
  - {study: shared/cases/fits/shapes, file: export/source_model*, columns: [discretization], reason: *spacing}
  - {study: shared/cases/rates/cap-and-export, file: export/source_model*, columns: [discretization], reason: *spacing}
  - {study: shared/cases/reports/outlines, file: export/source_model*, columns: [discretization], reason: *spacing}
  - {study: shared/cases/reports/region-name, file: export/source_model*, columns: [discretization], reason: *spacing}
  - {study: shared/cases/reports/small-zone, file: export/source_model*, columns: [discretization], reason: *spacing}
  - study: shared/cases/rates/cap-and-export
    file: export/source_model*
    columns: [occurRates, magnitudes]
    reason: &split >-
      Under `combine: split` a fault kept its earthquakes below the cap, which the background has too. They now start at
      the cap, as in the probabilities.
  - {study: shared/cases/traces/counted-twice, file: export/source_model*, columns: [occurRates, magnitudes], reason: *split}
  - study: shared/cases/reports/outlines
    file: export/source_model*
    columns: [posList]
    reason: OpenQuake refused an outline with a spike or a narrow neck.
  - study: shared/cases/tables/wide-box
    file: export/source_model*
    columns: [posList]
    reason: An outline that reached the pole had corners that are one point, which OpenQuake refuses. It now ends at 89.99°.
  - study: shared/cases/reports/region-name
    file: export/source_model*
    columns: [tectonicRegion]
    reason: OpenQuake refused the name of the tectonic region.
  - study: shared/cases/rates/stated-sigma
    file: catalog/*
    reason: &sigma The column of the magnitudes' stated errors was not read, so the rates were not corrected for them.
  - {study: shared/cases/rates/stated-sigma, file: recurrence/*, reason: *sigma}
  - study: shared/cases/tables/event-twice
    file: faults/*
    reason: A repeated row of a paleoseismic record counted as one more earthquake.
  - study: shared/cases/tables/fault-twice
    file: faults/*
    reason: Two rows that agree in every cell counted as two faults.
  - study: shared/cases/tables/slip-with-comma
    file: faults/*
    reason: Slip rates of `1,250` and `2,100` were read as over a metre a year.
  - study: shared/cases/tables/thousands
    file: faults/*
    reason: "`2,500` years was read as 2.5, in a table whose decimal mark is the point."
  - study: shared/cases/tables/three-decimals
    file: faults/*
    reason: A fault was skipped for a slip rate of `1.250`, in a table whose decimal mark is the point.
  - study: shared/cases/tables/merged-cells
    file: recurrence/*
    reason: &merged Rows of the completeness table whose `fit` was blank, or in other capitals, were dropped.
  - {study: shared/cases/tables/merged-cells, file: export/source_model*, reason: *merged}
  - study: shared/cases/tables/zone-column
    file: recurrence/*
    reason: &zone The completeness table's column `zone` was not read, so each fit took every zone's rows.
  - {study: shared/cases/tables/zone-column, file: export/source_model*, reason: *zone}
  - study: shared/cases/traces/traces
    file: faults/*
    reason: &traces A buried fault's top edge was moved down dip, and strands that lie side by side were added up.
  - {study: shared/cases/traces/traces, file: export/source_model*, reason: *traces}
  - study: "*"
    file: recurrence/proposed_completeness.parquet
    columns: [start_year, start_year_low, start_year_high, count, note]
    reason: &steady >-
      Estimated years of completeness depended on the bins' width, could be later for large earthquakes than for small ones,
      and were left out of the rate's interval. docs/validation.md has the trials.
  - {study: "*", file: recurrence/detection.parquet, reason: *steady}
  - {study: "*", file: recurrence/sensitivity.parquet, columns: [the proposed starts], reason: *steady}
  - {study: "*", file: recurrence/diagnostics.parquet, columns: [detail], reason: *steady}
  - {study: shared/studies/italy, file: recurrence/*, reason: *steady}
  - {study: shared/studies/italy, file: export/source_model*, reason: *steady}
