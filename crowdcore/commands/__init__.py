"""The commands of `crowdcore`, a file each."""
