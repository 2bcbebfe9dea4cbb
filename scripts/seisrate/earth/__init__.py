"""Places and times on the Earth: distances, regions, the calendar, and the search for neighbours."""
