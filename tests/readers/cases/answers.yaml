# Small catalogs in the layouts that users bring, with invented events, and what `seisrate read FILE --csv` must make of each.
# `source` holds any further keys of the source entry; without it, the path alone must do.
# `records` are all of the file's records in time order, with no row refused. Only the keys given count, and null is no value.
# Times are UTC, and a vague one is its first moment. `value`, `scale` and `agency` are those of the preferred magnitude.
# `message` is for a file that cannot be understood as it stands: a refusal or a warning must contain each of its words.

- file: emsc.json
  records:
    - {time: '2021-02-03T04:17:22.600Z', latitude: 38.412, longitude: 22.087, depth_km: 7.0, event_type: earthquake, value: 3.2, scale: ML, agency: THE}
    - {time: '2021-02-09T19:40:05.100Z', latitude: 36.158, longitude: 27.731, depth_km: 12.5, event_type: earthquake, value: 4.6, scale: mb, agency: EMSC}
    - {time: '2021-02-15T11:02:48Z', latitude: 44.903, longitude: 15.264, depth_km: 1.0, event_type: blast, value: 2.4, scale: ML, agency: EMSC}
    - {time: '2021-02-21T23:55:31.900Z', latitude: 41.377, longitude: 19.842, depth_km: 10.0, event_type: earthquake, value: 5.1, scale: Mw, agency: EMSC}

- file: geonet.json
  records:
    - {time: '2020-03-14T21:05:11.400Z', latitude: -39.488, longitude: 176.431, depth_km: 9.5, event_type: earthquake, value: 3.1}
    - {time: '2020-07-22T03:15:41.200Z', latitude: -39.804, longitude: 176.258, depth_km: 164.0, event_type: earthquake, value: 4.4}
    - {time: '2020-09-05T00:07:09.800Z', latitude: -39.283, longitude: 176.054, depth_km: 6.2, event_type: deleted, value: 2.7}
    - {time: '2020-11-28T16:48:53.500Z', latitude: -39.671, longitude: 175.878, depth_km: 21.3, event_type: earthquake, value: 3.8}

- file: points-from-gis.geojson
  records:
    - {time: '2012-03-14T21:05:11Z', latitude: 46.412, longitude: 7.831, depth_km: 9.5, value: 3.1, scale: Mw}
    - {time: '2012-07-22T03:15:41Z', latitude: 46.096, longitude: 7.658, depth_km: 14.0, value: 4.4, scale: Mw}
    - {time: '2012-09-05T00:07:09Z', latitude: 46.617, longitude: 7.454, depth_km: 6.2, value: 2.7, scale: Mw}
    - {time: '2012-11-28T16:48:53Z', latitude: 46.229, longitude: 7.278, depth_km: 21.3, value: 3.8, scale: Mw}

- file: ggcat.csv
  records:
    - {time: '1931-05-17T08:41:00Z', latitude: -33.46, longitude: 138.27, depth_km: 10.0, event_type: earthquake, value: 4.2, scale: ML}
    - {time: '1968-02-23T19:06:12.500Z', latitude: -31.08, longitude: 117.64, depth_km: 5.0, event_type: earthquake, value: 3.6, scale: ML}
    - {time: '1994-10-30T02:58:44.100Z', latitude: -37.21, longitude: 146.03, depth_km: 14.0, event_type: earthquake, value: 4.8, scale: mb}
    - {time: '2009-06-11T13:24:07.300Z', latitude: -20.75, longitude: 134.52, depth_km: 3.0, event_type: earthquake, value: 5.1, scale: Mw}

- file: south-and-west.csv
  source: {columns: {latitude: LatitudeS, longitude: LongitudeW}}
  records:
    - {time: '2016-03-14T21:05:11.400Z', latitude: -30.288, longitude: -70.969, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41.200Z', latitude: -30.604, longitude: -71.142, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09.800Z', latitude: -30.083, longitude: -71.346, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53.500Z', latitude: -30.471, longitude: -71.522, depth_km: 21.3, value: 3.8}

- file: isf-without-headers.txt
  records:
    - {time: '1972-04-18T06:33:20.150Z', latitude: -18.2417, longitude: 127.5583, depth_km: 10.0, event_type: earthquake, value: 5.2, scale: mb, agency: ISC}
    - {time: '1988-08-02T22:14:57.900Z', latitude: -26.7702, longitude: 131.4019, depth_km: 5.5, event_type: earthquake, value: 4.4, scale: ML, agency: AUST}
    - {time: '2003-12-09T04:01:36.420Z', latitude: -23.1135, longitude: 119.3348, depth_km: 0.0, event_type: blast, value: 3.3, scale: ML, agency: AUST}
    - {time: '2011-01-27T15:49:08.070Z', latitude: -10.9264, longitude: 113.8871, depth_km: 33.0, event_type: earthquake, value: 4.9, scale: mb, agency: ISC}

- file: isf-without-headers-named.txt
  source: {format: isf}
  records:
    - {time: '1972-04-18T06:33:20.150Z', latitude: -18.2417, longitude: 127.5583, depth_km: 10.0, event_type: earthquake, value: 5.2, scale: mb, agency: ISC}
    - {time: '1988-08-02T22:14:57.900Z', latitude: -26.7702, longitude: 131.4019, depth_km: 5.5, event_type: earthquake, value: 4.4, scale: ML, agency: AUST}
    - {time: '2003-12-09T04:01:36.420Z', latitude: -23.1135, longitude: 119.3348, depth_km: 0.0, event_type: blast, value: 3.3, scale: ML, agency: AUST}
    - {time: '2011-01-27T15:49:08.070Z', latitude: -10.9264, longitude: 113.8871, depth_km: 33.0, event_type: earthquake, value: 4.9, scale: mb, agency: ISC}

- file: share.csv
  records:
    - {time: '1987-03-14T21:05:11Z', latitude: 42.512, longitude: 13.531, depth_km: 9.5, value: 3.1, scale: Mw}
    - {time: '1987-07-22T03:15:41Z', latitude: 42.196, longitude: 13.358, depth_km: 14.0, value: 4.4, scale: Mw}
    - {time: '1987-09-05T00:07:09Z', latitude: 42.717, longitude: 13.154, depth_km: null, value: 2.7, scale: Mw}
    - {time: '1987-11-28T16:48:53Z', latitude: 42.329, longitude: 12.978, depth_km: 21.3, value: 3.8, scale: Mw}

- file: depth-in-words.csv
  records:
    - {time: '2016-03-14T21:05:11.400Z', latitude: 35.712, longitude: 129.331, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41.200Z', latitude: 35.396, longitude: 129.158, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09.800Z', latitude: 35.917, longitude: 128.954, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53.500Z', latitude: 35.529, longitude: 128.778, depth_km: 21.3, value: 3.8}

- file: month-headed-m.csv
  records:
    - {time: '1887-03-14T00:00:00Z', latitude: 40.61, longitude: 15.42, depth_km: 10.0, value: 5.6, scale: Mw}
    - {time: '1902-07-22T00:00:00Z', latitude: 41.08, longitude: 14.77, depth_km: 12.0, value: 4.9, scale: Mw}
    - {time: '1931-09-05T00:00:00Z', latitude: 39.84, longitude: 16.13, depth_km: 8.0, value: 5.2, scale: Mw}
    - {time: '1954-01-28T00:00:00Z', latitude: 40.27, longitude: 15.91, depth_km: 15.0, value: 6.1, scale: Mw}

- file: local-beside-utc.csv
  records:
    - {time: '2016-03-14T21:05:11.400Z', latitude: 36.212, longitude: 128.631, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41.200Z', latitude: 35.896, longitude: 128.458, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09.800Z', latitude: 36.417, longitude: 128.254, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53.500Z', latitude: 36.029, longitude: 128.078, depth_km: 21.3, value: 3.8}

- file: offset-in-header.csv
  records:
    - {time: '2016-03-14T21:05:11.400Z', latitude: 36.212, longitude: 128.631, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41.200Z', latitude: 35.896, longitude: 128.458, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09.800Z', latitude: 36.417, longitude: 128.254, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53.500Z', latitude: 36.029, longitude: 128.078, depth_km: 21.3, value: 3.8}

- file: local-time-no-zone.csv
  source: {columns: {time: Local Time}}
  message: [time_zone]

- file: clock-without-colons.csv
  records:
    - {time: '2016-03-14T21:05:11.400Z', latitude: 36.212, longitude: 128.631, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41.200Z', latitude: 35.896, longitude: 128.458, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09.800Z', latitude: 36.417, longitude: 128.254, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53.500Z', latitude: 36.029, longitude: 128.078, depth_km: 21.3, value: 3.8}

- file: two-digit-year-column.csv
  message: [century]

- file: quakeml-rejected.xml
  records:
    - {time: '2019-03-14T21:05:11.400Z', latitude: 47.212, longitude: 8.631, depth_km: 9.5, event_type: earthquake, value: 3.1, scale: ML}
    - {time: '2019-07-22T03:15:41.200Z', latitude: 46.896, longitude: 8.458, depth_km: 14.0, event_type: earthquake, value: 4.4, scale: ML}
    - {time: '2019-09-05T00:07:09.800Z', latitude: 47.417, longitude: 8.254, depth_km: 6.2, event_type: earthquake, value: null}
    - {time: '2019-11-28T16:48:53.500Z', latitude: 47.029, longitude: 8.078, depth_km: 21.3, event_type: deleted, value: 3.8, scale: ML}

- file: quakeml-author.xml
  records:
    - {time: '2009-03-14T21:05:11.400Z', latitude: -6.188, longitude: 106.031, depth_km: 9.5, value: 3.1, scale: mb, agency: ISC}
    - {time: '2009-07-22T03:15:41.200Z', latitude: -6.504, longitude: 105.858, depth_km: 14.0, value: 4.4, scale: mb, agency: IDC}
    - {time: '2009-09-05T00:07:09.800Z', latitude: -5.983, longitude: 105.654, depth_km: 6.2, value: 2.7, scale: mb, agency: DJA}
    - {time: '2009-11-28T16:48:53.500Z', latitude: -6.371, longitude: 105.478, depth_km: 21.3, value: 3.8, scale: mb, agency: GFZ}

- file: quakeml-depth-in-km.xml
  message: [depth_unit]

- file: isc-with-event-types.csv
  records:
    - {time: '2014-01-19T05:27:43.180Z', latitude: 50.1342, longitude: 87.6419, depth_km: 12.3, event_type: earthquake, value: 4.5, scale: mb, agency: ISC}
    - {time: '2014-04-02T09:00:12.640Z', latitude: 54.2871, longitude: 86.9035, depth_km: 0.0, event_type: blast, value: 3.2, scale: ML, agency: NNC}
    - {time: '2014-06-25T17:38:55.020Z', latitude: 51.5508, longitude: 16.1174, depth_km: 1.0, event_type: mining, value: 3.6, scale: ML, agency: PRU}
    - {time: '2014-10-11T23:12:30.770Z', latitude: 43.0716, longitude: 78.4452, depth_km: 18.0, event_type: earthquake, value: 4.1, scale: mb, agency: IDC}

- file: scale-letter-case.txt
  records:
    - {time: '2022-03-14T21:05:11.400Z', latitude: -7.988, longitude: 118.531, depth_km: 9.5, value: 3.1, scale: MLv}
    - {time: '2022-07-22T03:15:41.200Z', latitude: -8.304, longitude: 118.358, depth_km: 14.0, value: 4.4, scale: MLv}
    - {time: '2022-09-05T00:07:09.800Z', latitude: -7.783, longitude: 118.154, depth_km: 6.2, value: 2.7, scale: MLv}
    - {time: '2022-11-28T16:48:53.500Z', latitude: -8.171, longitude: 117.978, depth_km: 21.3, value: 3.8, scale: MLv}

- file: fdsn-type-unknown.txt
  records:
    - {time: '2023-03-14T21:05:11.400Z', latitude: -41.088, longitude: 174.831, depth_km: 9.5, event_type: earthquake, value: 3.1}
    - {time: '2023-07-22T03:15:41.200Z', latitude: -41.404, longitude: 174.658, depth_km: 14.0, event_type: earthquake, value: 4.4}
    - {time: '2023-09-05T00:07:09.800Z', latitude: -40.883, longitude: 174.454, depth_km: 6.2, event_type: blast, value: 2.7}
    - {time: '2023-11-28T16:48:53.500Z', latitude: -41.271, longitude: 174.278, depth_km: 21.3, event_type: earthquake, value: 3.8}

- file: peru-igp.csv
  records:
    - {time: '1984-03-14T21:05:11Z', latitude: -12.288, longitude: -76.069, depth_km: 9.5, value: 3.1}
    - {time: '1984-07-22T03:15:41Z', latitude: -12.604, longitude: -76.242, depth_km: 14.0, value: 4.4}
    - {time: '1984-09-05T00:07:09Z', latitude: -12.083, longitude: -76.446, depth_km: 6.2, value: 2.7}
    - {time: '1984-11-28T16:48:53Z', latitude: -12.471, longitude: -76.622, depth_km: 21.3, value: 3.8}

- file: mexico-ssn.csv
  records:
    - {time: '2023-03-14T21:05:11Z', latitude: 16.912, longitude: -98.669, depth_km: 9.5, value: 3.1}
    - {time: '2023-07-22T03:15:41Z', latitude: 16.596, longitude: -98.842, depth_km: 14.0, value: 4.4}
    - {time: '2023-09-05T00:07:09Z', latitude: 17.117, longitude: -99.046, depth_km: 6.2, value: null}
    - {time: '2023-11-28T16:48:53Z', latitude: 16.729, longitude: -99.222, depth_km: 21.3, value: 3.8}

- file: turkey-koeri.txt
  records:
    - {time: '2011-03-14T21:05:11.400Z', latitude: 39.412, longitude: 29.631, depth_km: 9.5, event_type: earthquake, value: 3.1, scale: MC}
    - {time: '2011-07-22T03:15:41.200Z', latitude: 39.096, longitude: 29.458, depth_km: 14.0, event_type: earthquake, value: 4.4, scale: Mw}
    - {time: '2011-09-05T00:07:09.800Z', latitude: 39.617, longitude: 29.254, depth_km: 0.0, event_type: blast, value: 2.7, scale: ML}
    - {time: '2011-11-28T16:48:53.500Z', latitude: 39.229, longitude: 29.078, depth_km: 21.3, event_type: earthquake, value: 3.8, scale: ML}

- file: indonesia-bmkg.csv
  records:
    - {time: '2015-03-14T21:05:11.400Z', latitude: -7.788, longitude: 110.831, depth_km: 9.5, value: 3.1}
    - {time: '2015-07-22T03:15:41.200Z', latitude: -8.104, longitude: 110.658, depth_km: 14.0, value: 4.4}
    - {time: '2015-09-05T00:07:09.800Z', latitude: -7.583, longitude: 110.454, depth_km: 6.2, value: 2.7}
    - {time: '2015-11-28T16:48:53.500Z', latitude: -7.971, longitude: 110.278, depth_km: 21.3, value: 3.8}

- file: netherlands-knmi.csv
  records:
    - {time: '2004-03-14T21:05:11.400Z', latitude: 53.212, longitude: 6.731, depth_km: 3.0, value: 1.1}
    - {time: '2004-07-22T03:15:41.200Z', latitude: 52.896, longitude: 6.558, depth_km: 3.0, value: 2.4}
    - {time: '2004-09-05T00:07:09.800Z', latitude: 53.417, longitude: 6.354, depth_km: 3.0, value: 0.7}
    - {time: '2004-11-28T16:48:53.500Z', latitude: 53.029, longitude: 6.178, depth_km: 3.0, value: 1.8}

- file: italian.csv
  records:
    - {time: '2016-03-14T21:05:11Z', latitude: 43.312, longitude: 12.831, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41Z', latitude: 42.996, longitude: 12.658, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09Z', latitude: 43.517, longitude: 12.454, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53Z', latitude: 43.129, longitude: 12.278, depth_km: 21.3, value: 3.8}

- file: french.csv
  records:
    - {time: '2016-03-14T21:05:11Z', latitude: 44.612, longitude: 6.831, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41Z', latitude: 44.296, longitude: 6.658, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09Z', latitude: 44.817, longitude: 6.454, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53Z', latitude: 44.429, longitude: 6.278, depth_km: 21.3, value: 3.8}

- file: german.csv
  records:
    - {time: '2016-03-14T21:05:11Z', latitude: 48.412, longitude: 9.231, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41Z', latitude: 48.096, longitude: 9.058, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09Z', latitude: 48.617, longitude: 8.854, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53Z', latitude: 48.229, longitude: 8.678, depth_km: 21.3, value: 3.8}

- file: portuguese.csv
  records:
    - {time: '2016-03-14T21:05:11Z', latitude: 37.512, longitude: -8.369, depth_km: 9.5, value: 3.1}
    - {time: '2016-07-22T03:15:41Z', latitude: 37.196, longitude: -8.542, depth_km: 14.0, value: 4.4}
    - {time: '2016-09-05T00:07:09Z', latitude: 37.717, longitude: -8.746, depth_km: 6.2, value: 2.7}
    - {time: '2016-11-28T16:48:53Z', latitude: 37.329, longitude: -8.922, depth_km: 21.3, value: 3.8}

- file: seiscomp.csv
  records:
    - {time: '2020-03-14T21:05:11.400Z', latitude: -21.188, longitude: -68.469, depth_km: 9.5, value: 3.1}
    - {time: '2020-07-22T03:15:41.200Z', latitude: -21.504, longitude: -68.642, depth_km: 14.0, value: 4.4}
    - {time: '2020-09-05T00:07:09.800Z', latitude: -20.983, longitude: -68.846, depth_km: 6.2, value: 2.7}
    - {time: '2020-11-28T16:48:53.500Z', latitude: -21.371, longitude: -69.022, depth_km: 21.3, value: 3.8}

- file: hypodd.reloc
  records:
    - {time: '2017-03-14T21:05:11.400Z', latitude: 36.312, longitude: -117.669, depth_km: 9.5, value: 3.1}
    - {time: '2017-07-22T03:15:41.200Z', latitude: 35.996, longitude: -117.842, depth_km: 14.0, value: 4.4}
    - {time: '2017-09-05T00:07:09.800Z', latitude: 36.517, longitude: -118.046, depth_km: 6.2, value: 2.7}
    - {time: '2017-11-28T16:48:53.500Z', latitude: 36.129, longitude: -118.222, depth_km: 21.3, value: 3.8}

- file: out.growclust_cat
  records:
    - {time: '2017-03-14T21:05:11.400Z', latitude: 36.312, longitude: -117.669, depth_km: 9.5, value: 3.1}
    - {time: '2017-07-22T03:15:41.200Z', latitude: 35.996, longitude: -117.842, depth_km: 14.0, value: 4.4}
    - {time: '2017-09-05T00:07:09.800Z', latitude: 36.517, longitude: -118.046, depth_km: 6.2, value: 2.7}
    - {time: '2017-11-28T16:48:53.500Z', latitude: 36.129, longitude: -118.222, depth_km: 21.3, value: 3.8}

- file: hypo71-summary.txt
  records:
    - {time: '1979-03-14T21:05:11.400Z', latitude: 39.805, longitude: -111.37, depth_km: 9.5, value: 3.1}
    - {time: '1979-07-22T03:15:41.200Z', latitude: 39.495, longitude: -111.54, depth_km: 14.0, value: 4.4}
    - {time: '1979-09-05T00:07:09.800Z', latitude: 40.02, longitude: -111.745, depth_km: 6.2, value: 2.7}
    - {time: '1979-11-28T16:48:53.500Z', latitude: 39.63, longitude: -112.05, depth_km: 21.3, value: 3.8}

- file: zmap-with-commas.csv
  records:
    - {time: '2015-03-14T21:05:11Z', latitude: -39.688, longitude: -72.669, depth_km: 9.5, value: 3.1}
    - {time: '2015-07-22T03:15:41Z', latitude: -40.004, longitude: -72.842, depth_km: 14.0, value: 4.4}
    - {time: '2015-09-05T00:07:09Z', latitude: -39.483, longitude: -73.046, depth_km: 6.2, value: 2.7}
    - {time: '2015-11-28T16:48:53Z', latitude: -39.871, longitude: -73.222, depth_km: 21.3, value: 3.8}

- file: serial-dates.csv
  records:
    - {time: '2008-03-14T21:05:11Z', latitude: 40.512, longitude: -111.569, depth_km: 9.5, value: 3.1}
    - {time: '2008-07-22T03:15:41Z', latitude: 40.196, longitude: -111.742, depth_km: 14.0, value: 4.4}
    - {time: '2008-09-05T00:07:09Z', latitude: 40.717, longitude: -111.946, depth_km: 6.2, value: 2.7}
    - {time: '2008-11-28T16:48:53Z', latitude: 40.329, longitude: -112.122, depth_km: 21.3, value: 3.8}

- file: total-row.csv
  records:
    - {time: '2008-03-14T21:05:11Z', latitude: 40.512, longitude: -111.569, depth_km: 9.5, value: 3.1}
    - {time: '2008-07-22T03:15:41Z', latitude: 40.196, longitude: -111.742, depth_km: 14.0, value: 4.4}
    - {time: '2008-09-05T00:07:09Z', latitude: 40.717, longitude: -111.946, depth_km: 6.2, value: 2.7}
    - {time: '2008-11-28T16:48:53Z', latitude: 40.329, longitude: -112.122, depth_km: 21.3, value: 3.8}

- file: two-digit-year-date.csv
  source: {date_order: dmy}
  message: [century]

- file: code-99.csv
  records:
    - {time: '1654-01-01T00:00:00Z', latitude: 34.6, longitude: 135.2, depth_km: null, value: 6.4}
    - {time: '1702-07-01T00:00:00Z', latitude: 35.1, longitude: 136.4, depth_km: null, value: 5.9}
    - {time: '1789-04-12T00:00:00Z', latitude: 33.9, longitude: 134.7, depth_km: null, value: 6.8}
    - {time: '1841-10-23T14:30:00Z', latitude: 35.4, longitude: 138.1, depth_km: null, value: 6.2}

- file: pycsep.csv
  records:
    - {time: '2010-03-14T21:05:11.400Z', latitude: 33.512, longitude: -116.169, depth_km: 9.5, value: 3.1}
    - {time: '2010-07-22T03:15:41.200Z', latitude: 33.196, longitude: -116.342, depth_km: 14.0, value: 4.4}
    - {time: '2010-09-05T00:07:09.800Z', latitude: 33.717, longitude: -116.546, depth_km: 6.2, value: 2.7}
    - {time: '2010-11-28T16:48:53.500Z', latitude: 33.329, longitude: -116.722, depth_km: 21.3, value: 3.8}

- file: events.parquet
  records:
    - {time: '2013-03-14T21:05:11.400Z', latitude: 44.212, longitude: 11.131, depth_km: 9.5, value: 3.1, scale: Mw}
    - {time: '2013-07-22T03:15:41.200Z', latitude: 43.896, longitude: 10.958, depth_km: 14.0, value: 4.4, scale: Mw}
    - {time: '2013-09-05T00:07:09.800Z', latitude: 44.417, longitude: 10.754, depth_km: 6.2, value: 2.7, scale: Mw}
    - {time: '2013-11-28T16:48:53.500Z', latitude: 44.029, longitude: 10.578, depth_km: 21.3, value: 3.8, scale: Mw}

- file: shapefile.zip
  records:
    - {time: '2013-03-14T21:05:11.400Z', latitude: 44.212, longitude: 11.131, depth_km: 9.5, value: 3.1, scale: Mw}
    - {time: '2013-07-22T03:15:41.200Z', latitude: 43.896, longitude: 10.958, depth_km: 14.0, value: 4.4, scale: Mw}
    - {time: '2013-09-05T00:07:09.800Z', latitude: 44.417, longitude: 10.754, depth_km: 6.2, value: 2.7, scale: Mw}
    - {time: '2013-11-28T16:48:53.500Z', latitude: 44.029, longitude: 10.578, depth_km: 21.3, value: 3.8, scale: Mw}

- file: events.gpkg
  records:
    - {time: '2013-03-14T21:05:11.400Z', latitude: 44.212, longitude: 11.131, depth_km: 9.5, value: 3.1, scale: Mw}
    - {time: '2013-07-22T03:15:41.200Z', latitude: 43.896, longitude: 10.958, depth_km: 14.0, value: 4.4, scale: Mw}
    - {time: '2013-09-05T00:07:09.800Z', latitude: 44.417, longitude: 10.754, depth_km: 6.2, value: 2.7, scale: Mw}
    - {time: '2013-11-28T16:48:53.500Z', latitude: 44.029, longitude: 10.578, depth_km: 21.3, value: 3.8, scale: Mw}

- file: clean.csv
  source: {time_zone: '-07:00'}
  records:
    - {time: '2008-03-14T21:05:11.400Z', latitude: 40.512, longitude: -111.569, depth_km: 9.5, event_type: earthquake, value: 3.1, scale: ML, agency: UU}
    - {time: '2008-07-22T03:15:41.200Z', latitude: 40.196, longitude: -111.742, depth_km: 14.0, event_type: blast, value: 4.4, scale: ML, agency: UU}
    - {time: '2008-09-05T00:07:09.800Z', latitude: 40.717, longitude: -111.946, depth_km: null, event_type: earthquake, value: 2.7, scale: ML, agency: UU}
    - {time: '2008-11-28T16:48:53.500Z', latitude: 40.329, longitude: -112.122, depth_km: 21.3, event_type: earthquake, value: null}

- file: day-or-month-first.csv
  message: [date_order]
