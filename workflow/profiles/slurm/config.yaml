# seisrate run STUDY --profile slurm, with the `slurm` extra installed.
# Name an account or partition with: --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 50
local-cores: 1
latency-wait: 60
slurm-init-seconds-before-status-checks: 5
default-resources:
  runtime: 120
