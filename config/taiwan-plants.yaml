# docs/taiwan-plants.md explains each choice, and sets the result beside the talk's.
name: taiwan-plants
description: >-
  Which sources give the hazard at Taiwan's four nuclear plants. The catalog is ComCat with Global CMT, the zones and
  faults are the Taiwan Earthquake Model's (Shyu and others), and the slabs are Slab2's (Hayes and others, 2018). The
  faults' attributes, the convergence and the coupling are known to us at second hand. This is not the plants' SSHAC
  model, and is no basis for design.
data_dir: ../data  # the slabs are downloaded to here; the other files must be put here
period: {start: 1900, end: 2020.85}

data_notes:
  taiwan/comcat.csv: >-
    It is the USGS's ComCat from 16° to 29° N and west of 130° E, to 2020: the rows of etype EQ in Slab2's input files
    for the Ryukyu and Manila slabs (github.com/usgs/slab2, slab2code/Input/11-20). Its columns are id, time, latitude,
    longitude, depth, mag, strike, dip, rake and centroid_depth.
  taiwan/gcmt.csv: >-
    It is the Global CMT catalog (globalcmt.org) for the same region. Its columns are time, latitude, longitude, depth,
    Mw, and mrr, mtt, mpp, mrt, mrp and mtp in dyne·cm.
  taiwan/tem-area-zones.geojson: >-
    It is the 28 shallow zones of the Taiwan Earthquake Model (tem.tw), as polygons with a name.
  taiwan/tem-faults.geojson: >-
    It is the 38 structures of the Taiwan Earthquake Model (tem.tw), whose traces are in GEM's Global Active Faults.
    Each line dips to its right, and has a name, slip_rate_mm_yr, dip_deg, rake_deg and depth_max_km.
  taiwan/plants.csv: >-
    It is the name, longitude and latitude of the four plants, from the World Resources Institute's Global Power Plant
    Database.

regions:
  ryukyu: {west: 122, east: 130, south: 22, north: 29}  # Slab2's surface curls up further west
  manila: {west: 118, east: 124, south: 16, north: 22}
  south_ryukyu: {west: 122, east: 128.5, south: 22, north: 29}
  north_manila: {west: 118, east: 124, south: 16.5, north: 22}

catalog:
  sources:
    - {name: comcat, path: taiwan/comcat.csv}
    - {name: gcmt, path: taiwan/gcmt.csv, adds: magnitudes}
  merge:
    edits: study:taiwan-plants-edits.csv
  magnitudes: {relations: as_reported, default_sigma: 0.2, b_value: 1.0}
  slabs:
    - name: ryukyu
      path: slab2/ryu_slab2_dep_02.26.18.grd
      region: ryukyu
      interface_bottom_km: 47
      downloads:
        - path: slab2/ryu_slab2_dep_02.26.18.grd
          url: https://raw.githubusercontent.com/usgs/strec/6e13af7f76d52adfeefbd74dbe647705e92db7d0/strec/data/slabs/ryu_slab2_dep_02.26.18.grd
          sha256: 47be772c94586c44f9dc35cc3b8ba77ba499ac290caf8504a823b5586d8c4172
        - path: slab2/ryu_slab2_dip_02.26.18.grd
          url: https://raw.githubusercontent.com/usgs/strec/6e13af7f76d52adfeefbd74dbe647705e92db7d0/strec/data/slabs/ryu_slab2_dip_02.26.18.grd
          sha256: ee897b56a3da507d423846b53be515517c30efcdf9d6ca77d849908a5ae941cf
        - path: slab2/ryu_slab2_str_02.26.18.grd
          url: https://raw.githubusercontent.com/usgs/strec/6e13af7f76d52adfeefbd74dbe647705e92db7d0/strec/data/slabs/ryu_slab2_str_02.26.18.grd
          sha256: 7bcea050ea7867cfb3d1d1c77a4d8a33df2f33970a0c50307403961479c99dee
    - name: manila
      path: slab2/man_slab2_dep_02.24.18.grd
      region: manila
      interface_bottom_km: 48
      downloads:
        - path: slab2/man_slab2_dep_02.24.18.grd
          url: https://raw.githubusercontent.com/usgs/strec/6e13af7f76d52adfeefbd74dbe647705e92db7d0/strec/data/slabs/man_slab2_dep_02.24.18.grd
          sha256: 05bd6245d0b6d62e00abc284beff0606b35bc98ae26f3e67c07e60ce5196d3b9
        - path: slab2/man_slab2_dip_02.24.18.grd
          url: https://raw.githubusercontent.com/usgs/strec/6e13af7f76d52adfeefbd74dbe647705e92db7d0/strec/data/slabs/man_slab2_dip_02.24.18.grd
          sha256: 500c432b1de01b671f052b2e5d57db5997100df688c71d41911c191a102aeaff
        - path: slab2/man_slab2_str_02.24.18.grd
          url: https://raw.githubusercontent.com/usgs/strec/6e13af7f76d52adfeefbd74dbe647705e92db7d0/strec/data/slabs/man_slab2_str_02.24.18.grd
          sha256: bd31291ad1d96960ba943b5ba503e5c1ee4e3a6acc500e5d1d2623d0d938bcd8
  decluster:
    within: [[crustal, outer_rise], [interface], [intraslab, deep]]

recurrence:
  - name: crust
    zones: {path: taiwan/tem-area-zones.geojson}
    classes: [crustal, outer_rise]
    b_group: crust
    bin_width: 0.5
    m_max: 7.95
    n_star_b: fitted
    completeness: [{magnitude: 4.45, start: 1985}, {magnitude: 4.95, start: 1976}, {magnitude: 6.95, start: 1920}]
    lower_depth_km: 35
    depths_km: [5, 15, 25]
    mechanisms: [{rake: 90, dip: 45, weight: 0.4}, {rake: 0, dip: 90, weight: 0.4}, {rake: -90, dip: 60, weight: 0.2}]
  - &slab
    name: ryukyu_slab
    classes: [intraslab]
    slab: ryukyu
    bin_width: 0.5
    m_max: 8.45
    completeness: [{magnitude: 4.95, start: 1976}, {magnitude: 6.95, start: 1920}]
  - {<<: *slab, name: manila_slab, slab: manila}
  # These two are only set beside the rates from convergence.
  - {<<: *slab, name: ryukyu_thrusts, classes: [interface], region: south_ryukyu, m_max: 8.95}
  - {<<: *slab, name: manila_thrusts, classes: [interface], slab: manila, region: north_manila, m_max: 8.95}

grids:
  - &grid
    name: ryukyu_intraslab
    fit: ryukyu_slab
    region: {west: 121, east: 130, south: 22, north: 29}
    smoothing: {kernel: fixed, distance_km: 30}
    m_max: 8.1
  - {<<: *grid, name: manila_intraslab, fit: manila_slab, region: {west: 118, east: 124, south: 16, north: 23}}

faults:
  thresholds: [6, 7, 8]
  background: {fit: crust, m_max: 6.5, within_km: 10}
  files:
    - path: taiwan/tem-faults.geojson
      columns: {slip_mm_yr: slip_rate_mm_yr, dip: dip_deg, rake: rake_deg, lower_depth_km: depth_max_km}
      ignore: [fault_id, fault_type, mw_max]
      right_hand_rule: true
      defaults:
        magnitude:
          scaling:
            - {value: wc94_length, weight: 0.4}
            - {value: wc94_area, weight: 0.3}
            - {value: yen_ma11_area, weight: 0.3}
        mfd: &distributions
          model: [{value: youngs_coppersmith, weight: 0.5}, {value: truncated_exponential, weight: 0.5}]
          b_value: 1.0
          m_min: 5.0

  systems:
    - name: ryukyu_interface
      style: reverse
      geometry: {slab: ryukyu, lower_depth_km: 40}
      magnitude: &interface_laws
        scaling:
          - {value: strasser10_length, weight: 0.3}
          - {value: strasser10_area, weight: 0.4}
          - {value: blaser10_length, weight: 0.3}
      mfd: &interface_distributions {<<: *distributions, m_min: 6.0}
      rate:
        slip_mm_yr: 97
        coupling: [{value: 0.1, weight: 0.3}, {value: 0.2, weight: 0.4}, {value: 0.7, weight: 0.3}]
      segments:
        - {name: R1, geometry: {region: {west: 122, east: 123, south: 22, north: 29}}}
        - {name: R2, geometry: {region: {west: 123, east: 125.5, south: 22, north: 29}}}
        - {name: R3, geometry: {region: {west: 125.5, east: 128.5, south: 22, north: 29}}}
      rupture_model:
        - {label: segments, value: [R1, R2, R3], weight: 0.5}
        - {label: whole, value: [R1+R2+R3], weight: 0.5}
    - name: manila_interface
      style: reverse
      geometry: {slab: manila, lower_depth_km: 40}
      magnitude: *interface_laws
      mfd: *interface_distributions
      rate:
        slip_mm_yr: 86
        coupling: [{value: 0.34, weight: 0.5}, {value: 0.48, weight: 0.5}]
      segments:
        - {name: D1, geometry: {region: {west: 118, east: 124, south: 20, north: 22}}}
        - {name: D2, geometry: {region: {west: 118, east: 124, south: 18.5, north: 20}}}
        - {name: D3, geometry: {region: {west: 118, east: 124, south: 16.5, north: 18.5}}}
      rupture_model:
        - {label: segments, value: [D1, D2, D3], weight: 0.5}
        - {label: whole, value: [D1+D2+D3], weight: 0.5}

hazard:
  ground_motion:
    - name: plants
      sites: taiwan/plants.csv
      vs30: 760
      periods_s: [0, 0.2, 2]
      max_distance_km: 300
      share_annual_rate: 1.0e-4
      fractiles: [0.05, 0.95]
      models:
        Active Shallow Crust: [ASK14, BSSA14, CY14]
        Subduction Interface: [AGA16_interface, Zea06_interface, AG20_interface_taiwan]
        Subduction IntraSlab: [AGA16_slab, Zea06_slab, AG20_slab_taiwan]

export:
  nrml:
    m_min: 5.0
    background: [{fits: [crust], grids: [ryukyu_intraslab, manila_intraslab], weight: 1}]
