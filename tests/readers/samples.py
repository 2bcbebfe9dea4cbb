"""Small made-up files in each format that has a reader of its own."""

TABLE = "ID,Time,Latitude,Longitude,Depth,Mag,MagType\né1,2001-03-25T04:05:06.5,36.39,-112.5,7.5,4.2,ML\ne2,2002-11-04T00:00:00,40,-111,,3,mb\n"
NSHM = "4.50 -112.300 42.000 5 1980 07 11 22 01 05.5 0.222 1.087 PDE|4.40mlGS\n3.10 -111.000 41.000 0 1901 02 00 00 00 0. 0.333 1.207 *NCE|io=04.0\n"
GEOJSON = """{"type": "FeatureCollection", "features": [{"type": "Feature", "id": "a",
"properties": {"time": 985493106500, "mag": 4.2, "magType": "ml"}, "geometry": {"type": "Point", "coordinates": [1, 2, 3]}}]}"""
QUAKEML = """<?xml version="1.0"?>
<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2"><eventParameters>
<event publicID="smi:x/1"><type>odd thing</type>
<origin publicID="o1"><time><value>2001-03-25T04:05:06Z</value></time><latitude><value>1</value></latitude>
<longitude><value>2</value></longitude><depth><value>14400</value></depth></origin>
<origin publicID="o2"><time><value>2001-03-25T04:05:09Z</value></time></origin>
<magnitude publicID="m"><mag><value>4.2</value></mag><type>ML</type></magnitude></event>
</eventParameters></q:quakeml>
"""
NDK = """PDE  2001/03/25 04:05:06.5  10.00  -80.00 100.0 5.0 0.0 MADE UP
C200103250405A   B:  4    4  40 S: 27   33  50 M:  0    0   0 CMT: 1 TRIHD:  0.6
CENTROID:     -0.3 0.9  10.50 0.06  -80.50 0.09 110.0 12.5 FREE S-20010101000000
24  0.800 0.200 -0.100 0.200 -0.700 0.200  1.000 0.100 -0.300 0.100  0.040 0.200
V10   1.500 56  12  -0.500 23 140  -1.000 24 241   1.122   9 29  142 133 72   66
"""
ISF = """DATA_TYPE BULLETIN IMS1.0:short
Event   100001 Made up

   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap  mdist  Mdist Qual   Author      OrigID
2001/03/25 04:05:06.50               10.0000   20.0000                  15.0                                       ke AAA        1000001
2001/03/25 04:05:07.50               10.5000   20.5000                  25.0                                       ke ISC        1000002
 (#PRIME)

Magnitude  Err Nsta Author      OrigID
mb     5.1 0.1   20 ISC        1000002
MS     4.9          AAA        1000001

STOP
"""
SAMPLES = {"table": TABLE, "nshm": NSHM, "geojson": GEOJSON, "quakeml": QUAKEML, "ndk": NDK, "isf": ISF}
