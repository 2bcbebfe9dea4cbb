"""From rated faults to the tables in `faults/`. Start with `all_tables.rate_faults`."""
