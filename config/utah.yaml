name: utah
description: >-
  A Utah catalog rebuilt from five raw USGS catalogs. They lack the University of Utah's own catalog and the
  felt areas, so these rates are not the published ones.
data_dir: ../data  # the files are downloaded to here unless they are there already
period: {start: 1850, end: 2012.75}

regions:
  extended_utah: {west: -115.0, east: -108.0, south: 36.0, north: 43.5}
  wasatch_front: {west: -113.25, east: -110.75, south: 39.0, north: 42.5}

catalog:
  region: extended_utah
  sources:
    - name: ushis
      path: utah/ushis.csv
      url: https://raw.githubusercontent.com/jmfee-usgs/earthquake-catalog-ushis/6e4916e6dcbc12b762fba4d4b85e2d7ea00de0ed/ushis/ushis.csv
      sha256: 7db54a4fb3a3d2a4b973874fcd741b5cb1070aa6d9de4b81d352056aba9fe550
      measures: &stover_measures
        - {column: mb, scale: mb, agency: GS}
        - {column: Ms, scale: Ms, agency: GS}
        - {column: mag_1, scale_column: mag_type_1, agency_column: mag_source_1}
        - {column: mag_2, scale_column: mag_type_2, agency_column: mag_source_2}
        - {column: MMI, scale: I0}
      scales: {FA: Mfa}  # here a magnitude made from the felt area, not the area
    - name: sra
      path: utah/sra.csv
      url: https://raw.githubusercontent.com/jmfee-usgs/earthquake-catalog-ushis/6e4916e6dcbc12b762fba4d4b85e2d7ea00de0ed/sra/sra.csv
      sha256: b41b7305b981a33026f7242dbd1397514962e85f5864e24e569d509717d2d350
      measures: *stover_measures
      scales: {FA: Mfa}
      columns: {event_type: non-tectonic flag}
      event_types: {"N": non-tectonic, "?": non-tectonic}
    - name: nshm_2014_east
      path: nshm/2014_emm.c2.txt
      url: https://raw.githubusercontent.com/usgs/nshmp-haz-catalogs/2f374d1bd584e15255589144e646d913faf97eef/2014/2014_emm.c2.txt
      sha256: 623d182b1cea2a502cd050926e5ea70d44e229247105e98b6e49a8c66dc527fe
    - name: nshm_2014_west
      path: nshm/2014_wmm.c3.txt
      url: https://raw.githubusercontent.com/usgs/nshmp-haz-catalogs/2f374d1bd584e15255589144e646d913faf97eef/2014/2014_wmm.c3.txt
      sha256: f92b6f358c8cdab29d9b1bddd19d5b9ee5cee96700b358a9e19407dfaf07f8c2
    - name: nshm_2008_west
      path: nshm/2008_wmm.c_nd.txt
      url: https://raw.githubusercontent.com/usgs/nshmp-haz-catalogs/2f374d1bd584e15255589144e646d913faf97eef/2008/2008_wmm.c_nd.txt
      sha256: 09dfc19361ff042a314a4d6f4f0f2d2eb40576eb1d05990a8ff8fc10c753e281
  merge:
    windows:
      - {before: 1962-07-01, seconds: 600, km: 100}
      - {seconds: 30, km: 75}
    edits: study:utah-edits.csv  # beside this file, wherever the data are
  magnitudes: {relations: utah, convention: observed, b_value: 1.0}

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
