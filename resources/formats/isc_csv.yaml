# The ISC's CSV catalogue: the prime origin, then author, type and value for each magnitude.
# The newer export has a TYPE before the origin too, which is the event's type.
signature: [EVENTID, AUTHOR, DEPFIX, MAG]
measures: []
repeats_from: author#2
ends_at: STOP
