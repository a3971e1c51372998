# Snakemake's Slurm executor, on top of the default profile. docs/clusters.md explains it.
executor: slurm
jobs: 100
retries: 2             # each retry asks for twice the memory and time
latency-wait: 60       # outputs can appear late on a shared file system

# Short simulations are already packed into jobs of one to twenty minutes. These two stages of a
# study take seconds, so they share one job.
groups:
  aggregate: finish
  render: finish
