name: oquirrh-great-salt-lake
description: The whole logic tree of a segmented fault zone. Its missing values are placeholders, so its rates are no results.

faults:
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

export: {formats: [xlsx]}  # the segments have no traces, so they cannot be sources for OpenQuake
