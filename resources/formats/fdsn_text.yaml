# The text format of FDSN event services.
signature: [EventID, Time, Depth/km, Contributor, MagType, Magnitude, MagAuthor]
measures:
  - {column: Magnitude, scale_column: MagType, agency_column: MagAuthor}
row_limit: 20000
