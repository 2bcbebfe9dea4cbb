name: hayward
description: The offset where a line crosses the Hayward fault, after Abrahamson (2008).

faults:
  sources:
    - name: hayward
      style: strike_slip
      geometry: {area_km2: 1400, aseismic_factor: 0.4}
      magnitude: {scaling: hb08_area, round_to: 0.1}
      mfd: {model: single, moment_fraction: 0.8}
      rate: {method: slip_rate, slip_mm_yr: 9}

hazard:
  offset:
    - {source: hayward, return_periods_years: [475, 975, 2475]}

export: {formats: [xlsx]}  # the fault has no trace, so it cannot be a source for OpenQuake
