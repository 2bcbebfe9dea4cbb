# Kandilli Observatory's catalog. A magnitude of 0.0 is none, and xM only repeats the largest of the others.
signature: [Deprem Kodu, Enlem, Boylam, xM, MD, ML]
columns: {id: Deprem Kodu}
measures:
  - {column: Mw, scale: Mw, missing: "0"}
  - {column: Ms, scale: Ms, missing: "0"}
  - {column: Mb, scale: mb, missing: "0"}
  - {column: ML, scale: ML, missing: "0"}
  - {column: MD, scale: MC, missing: "0"}
