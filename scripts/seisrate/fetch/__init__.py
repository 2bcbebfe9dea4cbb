"""Raw catalogs from the network: pinned downloads, and snapshots of FDSN event services."""
