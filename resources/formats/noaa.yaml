# NOAA's Significant Earthquake Database.
signature: [I_D, FOCAL_DEPTH, EQ_MAG_MW, EQ_MAG_UNK]
measures:
  - {column: EQ_MAG_MW, scale: Mw}
  - {column: EQ_MAG_MS, scale: Ms}
  - {column: EQ_MAG_MB, scale: mb}
  - {column: EQ_MAG_ML, scale: ML}
  - {column: EQ_MAG_MFA, scale: Mfa}
  - {column: EQ_MAG_UNK, scale: M}
  - {column: INTENSITY, scale: I0}
