"""Files for other programs: the catalog, the rate tables and an OpenQuake source model. Start at `files`."""
