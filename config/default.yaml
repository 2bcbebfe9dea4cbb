# The study that is built when none is named. It needs no network.
name: default
description: A demonstration on simulated Utah-like catalogs, with real faults whose missing values are placeholders.
period: {start: 1850, end: 2012}

regions:
  extended_utah: {west: -115.0, east: -108.0, south: 36.0, north: 43.5}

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
    bin_width: 0.7
    m_max: 7.75
    completeness:
      - {magnitude: 2.85, start: 1981}
      - {magnitude: 3.55, start: 1963}
      - {magnitude: 4.25, start: 1930}
      - {magnitude: 4.95, start: 1880}
      - {magnitude: 5.65, start: 1850}

faults:
  in_region: [OGSLFZ]
  background: {fit: extended_utah, m_max: 6.5}

  systems:
    # The Oquirrh-Great Salt Lake fault zone. The rates are Olig's (WGUEP). Her talk gives the lengths of
    # NO and SO, but no other geometry, no magnitudes and no weights for the rupture models.
    - name: OGSLFZ
      placeholders: [geometry, magnitude, rupture_model]
      style: normal
      geometry: {dip: 50, lower_depth_km: 15}
      magnitude: {scaling: wc94_length_all}
      segments:
        - name: RZ
          geometry: &unknown_length {length_km: 30}
          rate: {method: poisson_intervals, events: 3, years: 9959, note: Taken from AI}
        - name: PY
          geometry: *unknown_length
          rate: {method: poisson_intervals, events: 3, years: 9959, note: Taken from AI}
        - name: FI
          geometry: *unknown_length
          rate: {method: poisson_intervals, events: 3, years: 11488}
        - name: AI
          geometry: *unknown_length
          rate: {method: poisson_intervals, events: 3, years: 9959}
        - name: "NO"
          geometry: {length_km: 29.75}
          rate:
            - {value: {method: poisson_intervals, events: 2, years: 30971}, weight: 0.6}
            - value: &oquirrh_slip
                method: slip_rate
                vertical_mm_yr: [{value: 0.05, weight: 0.2}, {value: 0.2, weight: 0.6}, {value: 0.4, weight: 0.2}]
              weight: 0.4
        - name: SO
          geometry: {length_km: 31.2}
          rate:
            - value: {method: poisson_count, events: [{value: 5, weight: 0.5}, {value: 7, weight: 0.5}], years: 89011}
              weight: 0.6
            - {value: *oquirrh_slip, weight: 0.4}
        - name: TH
          geometry: *unknown_length
          rate: *oquirrh_slip
        - name: ET
          geometry: *unknown_length
          rate:
            method: slip_rate
            vertical_mm_yr: [{value: 0.025, weight: 0.2}, {value: 0.1, weight: 0.6}, {value: 0.2, weight: 0.2}]
      ruptures:
        - {name: FI+AI, rate: {method: poisson_intervals, events: 3, years: 9959, note: Taken from AI}}
        - {name: NO+SO, rate: *oquirrh_slip}
        - {name: SO+TH, rate: *oquirrh_slip}
        - name: Floating
          floating: true
          length_km: 45
          placeholders: [length_km]
          segment_rates:
            - segments: [RZ, PY, FI, AI]
              rate:
                vertical_mm_yr: [{value: 0.3, weight: 0.2}, {value: 0.6, weight: 0.6}, {value: 1.6, weight: 0.2}]
            - {segments: ["NO", SO, TH, ET], rate: *oquirrh_slip}
      rupture_model:
        - {label: single segments, value: [RZ, PY, FI, AI, "NO", SO, TH, ET], weight: 0.25}
        - {label: with NO+SO, value: [RZ, PY, FI+AI, NO+SO, TH, ET], weight: 0.25}
        - {label: with SO+TH, value: [RZ, PY, FI, AI, "NO", SO+TH, ET], weight: 0.25}
        - {label: floating, value: [Floating], weight: 0.25}

  sources:
    - name: carson_kings  # as in the USGS's 2008 model
      style: normal
      geometry: &carson_kings
        length_km: 70.73
        lower_depth_km: 15
        dip: [{value: 40, weight: 0.2}, {value: 50, weight: 0.6}, {value: 60, weight: 0.2}]
      magnitude: {scaling: wc94_length_all, round_to: 0.01}
      rate: {method: slip_rate, vertical_mm_yr: 2.0}

    - name: carson_kings_straight
      note: The same fault on a simplified straight trace, with the two slip rules weighted equally.
      placeholders: [geometry.trace, rate]
      style: normal
      geometry: {<<: *carson_kings, trace: [[-119.85, 38.68], [-119.85, 39.316]]}
      magnitude: {scaling: wc94_length_all, round_to: 0.01}
      rate:
        - {label: vertical, value: {method: slip_rate, vertical_mm_yr: 2.0}, weight: 0.5}
        - {label: horizontal, value: {method: slip_rate, vertical_mm_yr: 2.0, surface_dip: 60}, weight: 0.5}

    - name: hayward
      style: strike_slip
      geometry: {area_km2: 1400, aseismic_factor: 0.4}
      magnitude: {scaling: hb08_area, round_to: 0.1}
      mfd: {model: single, moment_fraction: 0.8}
      rate: {method: slip_rate, slip_mm_yr: 9}

hazard:
  offset:
    - {source: hayward, return_periods_years: [475, 975, 2475]}
  hanging_wall:
    periods_s: [0.01, 0.3, 1.0, 3.0]
  ground_motion:
    - name: carson_kings_profile
      sources: [carson_kings_straight]
      profile: {start: [-120.1, 39], end: [-119.4, 39], count: 22}
      vs30: 760
      period_s: 0.3
      models: [BSSA14, CB14, CY14]
      by: [dip, slip_rule]
