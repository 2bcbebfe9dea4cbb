# USGS ComCat CSV. Files from before 2016 have no magSource, and the network stands in for it.
signature: [time, latitude, longitude, mag, magType, net, id]
measures:
  - {column: mag, scale_column: magType, agency_column: [magSource, net], sigma_column: magError}
row_limit: 20000
