# Southern California Earthquake Data Center. Its own header is a comment.
row: '\d{4}/\d\d/\d\d +[\d:.]+ +[a-z]{2} +[a-z] +-?\d\.\d+ +[a-z]+ +.*'
ignores_header: true
header: [date, time, ET, GT, MAG, M, LAT, LON, DEPTH, Q, EVID, NPH, NGRM]
columns: {event_type: ET}
measures:
  - {column: MAG, scale_column: M, agency: CI}
scales: {"n": none, l: ML, lr: MLr, c: MC, d: MC, w: Mw, b: mb, s: Ms, h: Mh, e: Me}
