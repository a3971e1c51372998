# Kabata and Kawaguchi, "Effects of Train Shape on Passenger Egress".
# A crowded car empties through one door, with and without a clearance between door and seats.
paper: train
model: automaton

parameters:
  # A character a cell: # wall, . floor, A and B floor in those regions, E door,
  # < > ^ v a seated passenger who rises in that direction.
  layout: ../maps/current.txt
  people: 60                 # the 20 seated included
  cell_size: 0.45            # m
  desired_speed: 1.16        # m/s, timed in a standing train
  run_up: 0.72               # m, the length in eq. 1
  step_offset: 0.5           # the n-th move in a row is taken at n - 1/2 cells from rest
  passes: 10                 # so many can move up without a gap
  start_passes: 3            # for those who stood: the first pass and two repeats
  friction: 0.28             # chance that a rival for a cell insists on it
  field_metric: distance     # a diagonal counts √2
  side_stepping: true        # take a lesser way down when the best is taken
  timing: variable_step      # or hop, the variant that the paper rejects
  hop_draw: rivals_wait      # there, a cell's winner draws, and a miss holds up its rivals too
  duration: 600              # s; a run ends once all are out
  output_interval: 0.25      # s

basis:
  layout: fitted
  people: stated
  cell_size: stated
  desired_speed: stated
  run_up: stated
  step_offset: fitted
  passes: stated
  start_passes: fitted
  friction: fitted
  field_metric: fitted
  side_stepping: fitted
  timing: stated
  hop_draw: fitted

grid:
  car:
    current: {layout: ../maps/current.txt}
    no_clearance: {layout: ../maps/no_clearance.txt}
  people: [44, 60]
  timing: [variable_step, hop]
seeds: 1000                  # the paper used 10

record:
  - {car: current, people: 60, timing: variable_step, seed: 0}
  - {car: no_clearance, people: 60, timing: variable_step, seed: 0}
