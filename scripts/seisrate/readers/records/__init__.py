"""From the text of rows to records: origins, times, size measures and ids. Start with `interpret`."""
