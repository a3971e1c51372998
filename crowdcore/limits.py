"""Sizes past which input is refused at once. Each is well above real use."""

STUDY_FILE_BYTES = 2 * 2**20
PLAN_FILE_BYTES = 50 * 2**20
YAML_DEPTH = 32
YAML_NODES = 200_000  # counted with every alias expanded
CELLS = 100_000
RUNS = 5_000_000
PEOPLE = 1_000_000
FIELD_CELLS = 50_000_000
OUTPUT_TIMES = 200_000
PLAN_VERTICES = 200_000
