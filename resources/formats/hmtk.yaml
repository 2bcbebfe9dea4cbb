# OpenQuake's Hazard Modeller's Toolkit.
signature: [eventID, year, second, magnitude, sigmaMagnitude]
measures:
  - {column: magnitude, scale_column: magnitudeType, agency_column: Agency, sigma_column: sigmaMagnitude}
