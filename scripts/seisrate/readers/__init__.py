"""Raw files to records and size measures."""
