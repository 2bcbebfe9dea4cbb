"""A fault's logic tree: what it is made of, how its keys are inherited, and the paths through it."""
