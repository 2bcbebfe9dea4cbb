# A small study that makes every table. results/ holds what format version 1 wrote for it: never rebuild that.
name: stored
description: Simulated catalogs and made-up faults.
period: {start: 1960, end: 2020}

catalog:
  region: {west: -114, east: -109.2, south: 37, north: 42}
  sources:
    - {name: national, path: simulated-national.csv}
    - {name: regional, path: simulated-regional.csv, allow_rejected: 1}
  merge: {edits: edits.csv}
  magnitudes: {relations: derived, default_sigma: 0.1, rounding: spread}

derive_relations:
  - {name: ML-to-Mw, scale: ML, target_sigma: 0.05, extrapolate: true}

recurrence:
  - name: all
    bin_width: 0.5
    m_max: 7
    completeness: [{magnitude: 3, start: 1980}, {magnitude: 4, start: 1960}]

faults:
  background: {fit: all, m_max: 6.5}
  windows_years: [50]
  thresholds: [5, 6.75]
  files: [{path: simulated-faults.csv, defaults: {magnitude: {scaling: wc94_length_all}}}]
  sources:
    - name: range_front
      style: normal
      geometry:
        trace: [[-112, 39], [-112, 39.4]]
        lower_depth_km: 15
        dip: [{value: 40, weight: 0.4}, {value: 60, weight: 0.6}]
      magnitude: {scaling: wc94_length_all}
      rate: {method: slip_rate, vertical_mm_yr: 1}
  systems:
    - name: valley
      style: strike_slip
      geometry: {dip: 90, lower_depth_km: 12}
      magnitude: {scaling: hb08_area}
      segments:
        - {name: north, geometry: {length_km: 30}, rate: {method: poisson_intervals, events: 3, years: 9000}}
        - {name: south, geometry: {length_km: 25}, rate: {method: slip_rate, slip_mm_yr: 0.5}}
      ruptures:
        - name: north+south
          mfd: {model: youngs_coppersmith, b_value: 0.8, m_min: 6}
          rate: {method: slip_rate, slip_mm_yr: 0.5}
      rupture_model:
        - {value: [north, south], weight: 0.7}
        - {value: [north+south], weight: 0.3}

hazard:
  offset: [{source: valley, segment: south, return_periods_years: [10000]}]
  hanging_wall: {periods_s: [1]}
  ground_motion:
    - {name: town, sources: [range_front], sites: [[-111.9, 39.2]], vs30: 760, period_s: 0.3, models: [BSSA14], by: dip}

export: {formats: [csv]}
