# A seisrate study. Build it with `seisrate run study.yaml`; find its problems with `seisrate check study.yaml`.
# Only `name` is required. Paths are relative to this file. `seisrate docs keys` lists every key.
name: my-study  # results go to results/<name>/
period: {start: 1973, end: 2012}     # years or dates; the end is left out

regions:                             # a box, `{polygon: [[longitude, latitude], ...]}`, or a GeoJSON file
  wide: {west: -115, east: -108, south: 36, north: 43.5}

# So that this file builds as it stands, its catalog is simulated. Delete this line, and the source
# that uses it, once you have your own.
simulate: {seed: 1}

catalog:
  region: wide                       # wider than the regions of the fits, so that declustering sees their edges
  sources:                           # the most preferred first
    - {name: example, simulated: national}
    # - {name: agency, path: my-catalog.csv}          # `seisrate read my-catalog.csv` prints this entry
    # - name: comcat
    #   fdsn: {url: https://earthquake.usgs.gov/fdsnws/event/1, min_magnitude: 2.5}
  # merge:
  #   edits: edits.csv               # your decisions on catalog/review.parquet
  magnitudes:
    relations: as_reported           # no conversion; or global for mb and Ms, derived, or your region's own file
    default_sigma: 0.2               # the error of a magnitude whose source states none
    convention: observed             # or expected, for E[M]
  decluster: {windows: table, rule: forward}

recurrence:
  - name: whole_region
    bin_width: 0.5
    m_max: 7.45
    completeness:                    # or `completeness: estimate`, with `m_min: 2.95`
      - {magnitude: 2.95, start: 1981}
      - {magnitude: 3.95, start: 1973}

# faults:
#   sources:
#     - name: my_fault
#       style: normal
#       geometry:
#         trace: [[-111.9, 41.0], [-111.9, 40.6]]     # the fault dips to the right of this direction
#         lower_depth_km: 15
#         dip: [{value: 40, weight: 0.2}, {value: 50, weight: 0.6}, {value: 60, weight: 0.2}]
#       magnitude: {scaling: wc94_length}
#       rate: {method: slip_rate, vertical_mm_yr: 1.0}
# hazard:
#   offset:
#     - {source: my_fault, return_periods_years: [2475]}
