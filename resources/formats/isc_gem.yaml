# The ISC-GEM catalogue. The first `unc` is the depth's, the second Mw's.
signature: [date, smajax, sminax, mw, mo_auth, eventid]
columns: {month: null}
measures:
  - {column: mw, scale: Mw, agency: ISC-GEM, sigma_column: "unc#2"}
