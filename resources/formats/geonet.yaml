# GeoNet's quake API. Its `mmi` is worked out from the magnitude, so it is no measure of its own.
signature: [publicID, time, depth, magnitude, mmi, quality]
columns: {status: quality}
measures:
  - {column: magnitude}
