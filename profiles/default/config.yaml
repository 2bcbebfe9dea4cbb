# Snakemake reads this by itself. seisrate holds a lock of its own that a killed run cannot leave behind,
# and the outputs of a killed job are simply made again.
nolock: true
rerun-incomplete: true
scheduler: greedy
