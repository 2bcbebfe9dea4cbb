"""The figures of hazard. `all_figures` says which a study gets."""
