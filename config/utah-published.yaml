name: utah-published
description: >-
  Wasatch Front rates from the uniform catalog of Arabasz, Pechmann and Burlacu (2016), in a third party's CSV copy.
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
