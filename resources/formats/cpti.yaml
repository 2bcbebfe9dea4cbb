# INGV's Parametric Catalogue of Italian Earthquakes, CPTI15. Its intensities are MCS.
signature: [LatDef, LonDef, MwDef, EqID]
columns: {latitude: LatDef, longitude: LonDef, depth: DepDef}
measures:
  - {column: MwDef, scale: Mw, agency: CPTI, sigma_column: ErMwDef}
  - {column: IoDef, scale: I0, agency: CPTI}
