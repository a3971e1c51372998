# The papers that `snakemake` and `crowdcore reproduce` run when none is named.
# Each one's scene, constants and grid are in papers/.
papers: [packing, facing, train, building, plaza]
