# GrowClust's catalog, out.growclust_cat (Trugman and Shearer, 2017). R marks the relocated place, and C the first one.
row: '\d{4}\s+(\d\d?\s+){4}-?[\d.]+\s+\d+\s+(-?\d+\.\d+\s+){4}(\d+\s+){6}(\S+\s+){7}\S+'
header: [yr, mo, dy, hr, mi, sec, eID, latR, lonR, depR, mag, qID, cID, nbranch, qnpair, qndiffP, qndiffS, rmsP, rmsS,
  eh, ez, et, latC, lonC, depC]
columns: {id: eID, latitude: latR, longitude: lonR, depth: depR}
measures:
  - {column: mag}
