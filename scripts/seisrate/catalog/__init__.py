"""Records to one uniform, declustered catalog."""
