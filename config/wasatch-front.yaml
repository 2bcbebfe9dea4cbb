# docs/wasatch-front.md explains each choice, and sets the result beside the working group's.
name: wasatch-front
description: >-
  The probability of large earthquakes on the Wasatch Front in 50 years, from the catalog of Arabasz, Pechmann and Burlacu
  (2016) and the USGS's faults. Their traces and slip rates are those of Hatem and others (2022), and the recurrence
  intervals of the five central Wasatch segments are from the model of Petersen and others (2020).
  This is not the model of the Working Group on Utah Earthquake Probabilities (2016),
  whose probabilities of M ≥ 5, 6 and 6.75 are 93, 57 and 43%, with 18% of M ≥ 6.75 on the Wasatch fault (known to us at second
  hand). Here each fault spends all its moment in one size of earthquake, which raises M ≥ 6, and the Wasatch fault's
  segments break alone, at rates that ignore the time since their last earthquakes.
data_dir: ../data  # the files are downloaded to here unless they are there already
period: {start: 1850, end: 2012.75}

regions:
  extended_utah: {west: -115.0, east: -108.0, south: 36.0, north: 43.5}
  wasatch_front: {west: -113.25, east: -110.75, south: 39.0, north: 42.5}

catalog:
  region: extended_utah
  sources:
    - name: bem
      path: utah/bem.csv
      url: https://raw.githubusercontent.com/nafisamasud/utah_earthquakes/900d5df7c9b6eba4a7c369a7cdb06c0f3bbe5d6b/data/quakes.csv
      sha256: ec53242460a04339a3b6275de9fa9577f0399610611a0ef9c88e2819649b38da
      measures: [{column: BEM, scale: M, sigma_column: sigM, rounding_column: Round}]
      allow_rejected: 2  # two rows lack their seconds, and their columns are shifted
  magnitudes: {relations: as_reported, convention: observed, b_value: 1.0}

recurrence:  # the bins and periods of Arabasz (WGUEP, 2013)
  - name: wasatch_front
    region: wasatch_front
    bin_width: 0.7
    m_max: 7.75
    completeness:
      - {magnitude: 2.85, start: 1986}
      - {magnitude: 3.55, start: 1978}
      - {magnitude: 4.25, start: 1958}
      - {magnitude: 4.95, start: 1900}
      - {magnitude: 5.65, start: 1880}
      - {magnitude: 6.35, start: 1850}

faults:
  windows_years: [50]
  thresholds: [5, 6, 6.75, 7]
  region: wasatch_front
  background: {fit: wasatch_front, m_max: 6.75, combine: add}

  downloads:  # the USGS's 2023 sections and geologic slip rates, as OpenSHA keeps them
    - path: &sections faults/nshm2023-sections.geojson
      url: https://raw.githubusercontent.com/opensha/opensha/dffa4961bf7c77f029ed79206cb962dc7064880a/src/main/resources/data/erf/nshm23/fault_models/v3/NSHM23_FSD_v3.geojson
      sha256: 400014d06b25ee2e45ed77cb539e083b6899ded183660d1d6effcfc9d0214c15
    - path: &slip_rates faults/nshm2023-slip.geojson
      url: https://raw.githubusercontent.com/opensha/opensha/dffa4961bf7c77f029ed79206cb962dc7064880a/src/main/resources/data/erf/nshm23/def_models/geologic/prerelease_v1p4/NSHM23_GeolDefMod_v1p4.geojson
      sha256: 339e2cfe4ffe9fb9def0adb65e291e3fc70f0b1867486c4551ed6792dd6bd1b9

  files:
    - path: *sections
      join: {path: *slip_rates, key: FaultID}
      where:  # the 51 sections that reach into the region, and are not the Wasatch fault's
        FaultID: [
          2203, 2221, 2230, 2231, 2700, 2701, 2702, 2703, 2704, 2706, 2707, 2708, 2709, 2712, 2713, 2714, 2715, 2716,
          2717, 2733, 2735, 2736, 2737, 2738, 2739, 2740, 2741, 2742, 2743, 2744, 2745, 2746, 2747, 2750, 2751, 2753,
          2756, 2757, 2759, 2760, 2761, 2762, 2764, 2766, 2769, 2770, 2772, 2774, 2775, 2900, 2906
        ]
      ignore: [LowRate, HighRate, SlipRateStdDev]  # many lower bounds are 0
      defaults: {magnitude: {scaling: wc94_length_all}}

  systems:
    # The five central segments have the USGS's recurrence intervals of 2018, and the others its slip rates of 2023.
    # Virginia Street and Foothills are left out: they are side strands of Salt Lake City.
    - name: wasatch
      style: normal
      magnitude: {scaling: wc94_length_all}
      geometry: {dip: 50, dip_direction: 270, lower_depth_km: 15}
      segments:
        - name: Malad City
          geometry: {trace: {path: *sections, where: {FaultID: 2229}}}
          rate: {slip_mm_yr: 0.104}
        - name: Clarkston Mountain
          geometry: {trace: {path: *sections, where: {FaultID: 2778}}}
          rate: {slip_mm_yr: 0.131}
        - name: Collinston
          geometry: {trace: {path: *sections, where: {FaultID: 2789}}}
          rate: {slip_mm_yr: 0.052}
        - name: Brigham City
          geometry: {trace: {path: *sections, where: {FaultID: 2780}}}
          rate: {recurrence_years: 1100}
        - name: Weber
          geometry: {trace: {path: *sections, where: {FaultID: 2781}}}
          rate: {recurrence_years: 1300}
        - name: Salt Lake City
          geometry: {trace: {path: *sections, where: {FaultID: [2792, 2782, 2793]}}, dip: 45}  # its sections dip at 40 and 50
          rate: {recurrence_years: 1300}
        - name: Provo
          geometry: {trace: {path: *sections, where: {FaultID: [2783, 2790]}}}
          rate: {recurrence_years: 1300}
        - name: Nephi
          geometry: {trace: {path: *sections, where: {FaultID: [2787, 2784]}}}
          rate: {recurrence_years: 900}
        - name: Levan
          geometry: {trace: {path: *sections, where: {FaultID: 2785}}}
          rate: {slip_mm_yr: 0.653}
        - name: Fayette
          geometry: {trace: {path: *sections, where: {FaultID: 2786}}}
          rate: {slip_mm_yr: 0.039}
      rupture_model:
        [Malad City, Clarkston Mountain, Collinston, Brigham City, Weber, Salt Lake City, Provo, Nephi, Levan, Fayette]

export:
  nrml: {m_min: 5.0, rake: -90, dip: 50}
