# Fault sources from Yeh's talk to the Taiwan SSHAC Level 3 workshop of June 2017.
# The talk gives the sizes, the scaling laws with their weights, and the magnitude distributions. It gives no
# slip rate and no other weight, and for Hengchun no dip or depth: those are placeholders, and so are the rates.
name: taiwan
description: The Manila and Ryukyu interfaces and the Hengchun system. Every rate rests on a placeholder slip rate.

faults:
  thresholds: [5, 6, 6.5, 7, 7.5, 8, 8.5, 9]
  sources:
    - name: manila  # D1+D2+D3
      placeholders: [rate, geometry weights]
      style: reverse
      geometry:
        - {label: B1/M1 D+M, value: {length_km: 621, area_km2: 91497}, weight: 0.1}
        - {label: B1/M1 M, value: {length_km: 553, area_km2: 38828}, weight: 0.1}
        - {label: B2/M2 D+M, value: {length_km: 621, area_km2: 92953}, weight: 0.1}
        - {label: B2/M2 M, value: {length_km: 553, area_km2: 39994}, weight: 0.1}
        - {label: B3/M3 D+M, value: {length_km: 621, area_km2: 94898}, weight: 0.1}
        - {label: B3/M3 M, value: {length_km: 553, area_km2: 41648}, weight: 0.1}
        - {label: B1/M5 D+M, value: {length_km: 621, area_km2: 124895}, weight: 0.1}
        - {label: B1/M5 M, value: {length_km: 553, area_km2: 72226}, weight: 0.1}
        - {label: B2/M4 D+M, value: {length_km: 621, area_km2: 106287}, weight: 0.1}
        - {label: B2/M4 M, value: {length_km: 553, area_km2: 53328}, weight: 0.1}
      magnitude: &interface_laws
        scaling:
          - {value: strasser10_length, weight: 0.3}
          - {value: strasser10_area, weight: 0.4}
          - {value: blaser10_length, weight: 0.3}
      mfd: &distributions
        model: [{value: youngs_coppersmith, weight: 0.5}, {value: truncated_exponential, weight: 0.5}]
        b_value: 1.0
        m_min: 5.0
      rate: {method: slip_rate, slip_mm_yr: 10}

    - name: ryukyu  # R1+R2+R3
      placeholders: [rate, geometry weights]
      style: reverse
      geometry:
        - {label: B1/M1 D+M, value: {length_km: 796, area_km2: 111545}, weight: 0.1}
        - {label: B1/M1 M, value: {length_km: 684, area_km2: 41367}, weight: 0.1}
        - {label: B2/M2 D+M, value: {length_km: 796, area_km2: 111397}, weight: 0.1}
        - {label: B2/M2 M, value: {length_km: 684, area_km2: 41091}, weight: 0.1}
        - {label: B3/M3 D+M, value: {length_km: 796, area_km2: 113480}, weight: 0.1}
        - {label: B3/M3 M, value: {length_km: 684, area_km2: 43076}, weight: 0.1}
        - {label: B1/M5 D+M, value: {length_km: 796, area_km2: 132324}, weight: 0.1}
        - {label: B1/M5 M, value: {length_km: 684, area_km2: 62146}, weight: 0.1}
        - {label: B2/M4 D+M, value: {length_km: 796, area_km2: 120374}, weight: 0.1}
        - {label: B2/M4 M, value: {length_km: 684, area_km2: 50067}, weight: 0.1}
      magnitude: *interface_laws
      mfd: *distributions
      rate: {method: slip_rate, slip_mm_yr: 10}

  systems:
    - name: hengchun
      placeholders: [rate, dip, lower_depth_km, rake weights, rupture_model]
      rake: [{value: 90, weight: 0.5}, {value: 45, weight: 0.5}]
      geometry: {dip: 60, lower_depth_km: 15}
      magnitude:
        scaling:
          - {value: wc94_length, weight: 0.4}
          - {value: wc94_area, weight: 0.3}
          - {value: yen_ma11_area, weight: 0.3}
      mfd: *distributions
      rate: {method: slip_rate, vertical_mm_yr: 1}
      segments:
        - {name: CC, geometry: {length_km: 77}}
        - {name: HC, geometry: {length_km: 40}}
        - {name: HCO, geometry: {length_km: 23}}
        - {name: SWHC, geometry: {length_km: 27}}
      rupture_model:  # between them these hold the talk's nine ruptures
        - {value: [CC, HC, HCO, SWHC], weight: 0.25}
        - {value: [CC+HC, HCO, SWHC], weight: 0.15}
        - {value: [CC, HC+HCO, SWHC], weight: 0.15}
        - {value: [CC, HC+SWHC, HCO], weight: 0.15}
        - {value: [CC+HC+HCO, SWHC], weight: 0.15}
        - {value: [CC+HC+SWHC, HCO], weight: 0.15}
