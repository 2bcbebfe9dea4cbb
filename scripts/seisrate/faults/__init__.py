"""From descriptions of faults to their earthquake rates and probabilities.

`tables.rate_faults` takes a study's faults through these stages:

1. `reading/` parses each fault once into a `Fault`, and reads every file that it names. No later stage opens a file.
2. `logic_tree/` holds the `Fault`'s tree of weighted alternatives, and lists the paths through it.
3. `branches.expand_tree` gives the `Branches`: arrays of size, slip rate and magnitude.
4. `rates` has one function for each method, from `Branches` to annual rates.
5. `rated_fault` gathers one fault's branches. `branch_table`, `summaries`, `nodes`, `rate_table` and `budget`
   each make a table of them.

`probabilities.probabilities` then turns those tables into the chance of an earthquake in a window of years.

To check one fault's rate by hand, read `branches._make_branches` and then `rates.rate_branches`. Everything before
them only finds which values each branch takes.

The equations are in:

- `slip`: the dip rule, which puts a vertical slip rate onto the fault plane;
- `geometry`: width and area;
- `scaling`: magnitude from length or area;
- `distributions`: seismic moment, and the magnitude-frequency distributions;
- `rates`: moment balance, and the other methods of rating;
- `paleoseismic` and `renewal`: Poisson and Brownian passage time rates from a record of earthquakes;
- `displacement`: mean displacement from trench sites;
- `chances`: the probability of an earthquake.
"""
