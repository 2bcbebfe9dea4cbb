"""Catalogs that are tables, in an agency's layout or in any other. Start with `table`."""
