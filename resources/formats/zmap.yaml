# ZMAP's columns of numbers. Seconds are optional, and anything after them is ignored.
row: '(-?[\d.]+([eE][-+]?\d+)?\s+){2}\d{4}(\.\d*)?(\s+(-?[\d.]+([eE][-+]?\d+)?|NaN)){6,}|(-?\d\.\d+[eE][-+]\d+\s*){9,}'
header: [longitude, latitude, year, month, day, magnitude, depth, hour, minute, second]
least: 9
measures:
  - {column: magnitude}
