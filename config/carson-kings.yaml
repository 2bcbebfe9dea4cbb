name: carson-kings
description: The dip rule, the hanging wall and ground motion, on a normal fault in Nevada. One trace is a placeholder.

faults:
  in_region: [carson_kings]  # the second source is the same fault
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

hazard:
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
