# What a SeisComP event service sends for format=csv. It has no header.
row: '\S+ \d{4}-\d\d-\d\dT[\d:.]+Z? (-?\d+\.\d{4,} ){2}((-?[\d.]+|NaN) ){2}[^\d\s-]\S*'
header: [id, time, latitude, longitude, depth, magnitude, region]
measures:
  - {column: magnitude}
