# Snakemake reads this by itself. `seisrate run` gives the same options on the command line.

# seisrate holds a lock of its own, which a killed run cannot leave behind. A killed job's outputs are made again.
nolock: true
rerun-incomplete: true
# Stamps follow the content of the code. Snakemake's own check goes by a script's age, and would fire on a reinstall.
rerun-triggers: [mtime, input]
scheduler: greedy
