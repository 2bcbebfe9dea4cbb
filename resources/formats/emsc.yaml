# The EMSC's event service, with format=json.
signature: [unid, flynn_region, evtype, auth, mag, magtype]
columns: {id: unid}
measures:
  - {column: mag, scale_column: magtype, agency_column: auth}
