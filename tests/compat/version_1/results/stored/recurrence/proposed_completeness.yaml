# For the fit 'all'
completeness:
  - {magnitude: 3, start: 1960}  # no rise in rate was found
  - {magnitude: 3.5, start: 1960}  # alone it gives 1978, later than the bin below
  - {magnitude: 4, start: 1960}  # too few events (6; 50 are needed): takes the start of the bin below
  - {magnitude: 4.5, start: 1960}  # too few events (2; 10 are needed): takes the start of the bin below
  - {magnitude: 5, start: 1960}  # too few events (0; 50 are needed): takes the start of the bin below
  - {magnitude: 5.5, start: 1960}  # too few events (1; 10 are needed): takes the start of the bin below
  - {magnitude: 6, start: 1960}  # too few events (0; 50 are needed): takes the start of the bin below
  - {magnitude: 6.5, start: 1960}  # too few events (0; 50 are needed): takes the start of the bin below
