"""From descriptions of faults to their earthquake rates and probabilities.

    reading/        parses each fault once into a `Fault`, and reads every file that it names
    logic_tree/     its epistemic uncertainty, as weighted branches; `stated` has the values on one branch
    geometry/       the size, slip rate and magnitude on each branch
    rates/          one function for each method, from branches to annual rates
    tables/         the result tables, from each `rated_fault`
    probabilities/  from those tables to the probability of an earthquake in a window of years

To check one fault's rate by hand, read `logic_tree.branches._make_branches` and then `rates.rating.rate_branches`.
Everything before them only finds which values each branch takes.
"""
