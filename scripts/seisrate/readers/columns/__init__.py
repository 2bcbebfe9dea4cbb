"""Which column of a catalog table holds what, from its header (`headers`) and its values (`column_values`)."""
