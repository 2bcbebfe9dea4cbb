# The text format of FDSN event services. Some leave out the authors and the contributor.
signature: [EventID, Time, Depth/km, MagType, Magnitude]
measures:
  - {column: Magnitude, scale_column: MagType, agency_column: MagAuthor}
row_limit: 20000
