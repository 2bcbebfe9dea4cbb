# The ISC's CSV catalogue: the prime origin, then author, type and value for each magnitude.
signature: [EVENTID, AUTHOR, DEPFIX, MAG]
columns: {event_type: null}  # TYPE is each magnitude's scale
measures: []
repeats_from: author#2
ends_at: STOP
