"""Read the files that steer a catalog: edits, relations and pairs. Scripts call these; the science never does."""
