# The study that is built when none is named. It needs no network.
name: default
description: >-
  A demonstration. The catalogs are simulated, with a known b and rate. The faults are sections of the real Oquirrh-Great
  Salt Lake zone, with Olig's rates, on traces simplified from the USGS's, by Hatem and others (2022).
  Rozelle is left out, since it has
  no trace there. Each section breaks alone, since the weights of the zone's rupture models are not known to us.
period: {start: 1850, end: 2012}

regions:
  extended_utah: {west: -115.0, east: -108.0, south: 36.0, north: 43.5}

# By chance this seed gives a b-positive of 1.28. docs/checks.md has the trial of other seeds.
simulate: {seed: 1, b_value: 1.0, annual_rate_m5: 0.1, m_max: 7.0}

catalog:
  region: extended_utah
  sources:
    - {name: national, simulated: national}
    - {name: regional, simulated: regional}
    - {name: historical, simulated: historical, agency: UU}
  merge:
    windows:
      - {before: 1962-07-01, seconds: 600, km: 100}
      - {seconds: 30, km: 75}
  magnitudes: {relations: utah, convention: observed, b_value: 1.0, rounding: spread}

recurrence:
  - name: extended_utah
    <<: &bins
      bin_width: 0.7
      m_max: 7.75
      completeness:
        - {magnitude: 2.85, start: 1981}
        - {magnitude: 3.55, start: 1963}
        - {magnitude: 4.25, start: 1930}
        - {magnitude: 4.95, start: 1880}
        - {magnitude: 5.65, start: 1850}
  - name: three_zones  # the same region in three parts, drawn around the simulated belt
    zones: {path: "study:default-zones.geojson"}
    b_group: Utah
    <<: *bins

grids:
  - name: smoothed
    fit: extended_utah
    smoothing: {kernel: fixed, distance_km: 50}
    floor: 0.01
    skill:
      learn_end: 2002
      trials: [{kernel: fixed, distance_km: 25}, {kernel: fixed, distance_km: 100}, {kernel: adaptive, neighbour: 4}]

faults:
  # Many of the region's faults are not listed, so the cap holds only near those that are.
  background: {fit: three_zones, m_max: 6.5, within_km: 20, combine: add}
  sources:  # the traces run south, so each dips west
    - name: Promontory
      <<: &section {style: normal, magnitude: {scaling: wc94_length_all}}
      geometry:
        <<: &plane {dip: 50, lower_depth_km: 15}
        trace: [[-112.84, 41.53], [-112.66, 41.4], [-112.55, 41.38], [-112.5, 41.24], [-112.46, 41.19]]
      rate: {method: poisson_intervals, events: 3, years: 9959, note: Olig takes this from Antelope Island}
    - name: Fremont Island
      <<: *section
      geometry: {<<: *plane, trace: [[-112.52, 41.21], [-112.49, 41.18], [-112.41, 41.15], [-112.36, 41.09], [-112.31, 40.99]]}
      rate: {method: poisson_intervals, events: 3, years: 11488}
    - name: Antelope Island
      <<: *section
      geometry: {<<: *plane, trace: [[-112.32, 41.03], [-112.27, 40.99], [-112.24, 40.87], [-112.18, 40.82], [-112.23, 40.72]]}
      rate: {method: poisson_intervals, events: 3, years: 9959}
    - name: Northern Oquirrh
      <<: *section
      geometry: {<<: *plane, trace: [[-112.25, 40.69], [-112.26, 40.6], [-112.2, 40.56], [-112.26, 40.5]]}
      rate:
        - {value: {method: poisson_intervals, events: 2, years: 30971}, weight: 0.6}
        - value: &oquirrh_slip
            method: slip_rate
            vertical_mm_yr: [{value: 0.05, weight: 0.2}, {value: 0.2, weight: 0.6}, {value: 0.4, weight: 0.2}]
          weight: 0.4
    - name: Southern Oquirrh
      <<: *section
      geometry: {<<: *plane, trace: [[-112.32, 40.41], [-112.3, 40.35], [-112.22, 40.23]]}
      rate:
        - value: {method: poisson_count, events: [{value: 5, weight: 0.5}, {value: 7, weight: 0.5}], years: 89011}
          weight: 0.6
        - {value: *oquirrh_slip, weight: 0.4}
    - name: Topliff Hill
      <<: *section
      geometry: {<<: *plane, trace: [[-112.21, 40.18], [-112.21, 40.15], [-112.2, 40.13], [-112.24, 40.0], [-112.23, 39.99]]}
      rate: *oquirrh_slip
    - name: East Tintic
      <<: *section
      geometry: {<<: *plane, trace: [[-112.16, 39.95], [-112.13, 39.91], [-112.15, 39.79], [-112.11, 39.72], [-112.1, 39.66]]}
      rate:
        method: slip_rate
        vertical_mm_yr: [{value: 0.025, weight: 0.2}, {value: 0.1, weight: 0.6}, {value: 0.2, weight: 0.2}]
      note: The trace is that of the two western sections. The third lies beside them.

hazard:
  offset:
    - {source: Antelope Island, return_periods_years: [5000, 10000]}
  ground_motion:
    # With no `sources` this takes the whole model. The catalogs are simulated and the Wasatch fault is not listed, so
    # it is far from the city's true hazard.
    - name: salt_lake_city
      sites: [[-111.89, 40.76]]
      vs30: 760
      periods_s: [0, 0.2, 1, 2]
      models: [BSSA14, CB14, CY14]
      fractiles: [0.05, 0.5, 0.95]
      disaggregate: true

export:
  nrml:
    m_min: 5.0
    rake: -90
    dip: 50
    background: [{fits: [three_zones], weight: 0.5}, {grid: smoothed, weight: 0.5}]
