# Does the train paper's result survive other values of what its text leaves out?
# Every assumed and fitted parameter is varied. `duration`, `output_interval` and `map_cell` are
# left out, since they do not change how anyone moves.
name: train
based_on: train
paper: train

parameters:
  output_interval: 5  # s; no claim reads a time series

grid:
  car:
    current: {layout: ../maps/current.txt}
    no_clearance: {layout: ../maps/no_clearance.txt}
  people: [44, 60]
  timing: [variable_step, hop]
seeds: 64

sample:
  method: sobol
  size: 256
  parameters:
    friction:
      range: [0.1, 0.5]
      reason: >-
        The text gives no value. Below 0.1 conflicts hardly hold anyone up; at 0.5 half of all
        conflicts among three people end with nobody moving.
    start_passes:
      choices: [2, 3]
      reason: The text allows those at rest "up to two repeats", with or without the first pass.
    step_offset:
      choices: [0, 0.5]
      reason: The speed of a move may be taken where it ends (x = n × 0.45 m), or half way.
    field_metric:
      choices: [distance, hops]
      reason: The text names a static field on eight neighbours, but not the length of a diagonal.
    side_stepping:
      choices: [true, false]
      reason: The text does not say whether people whose best cell is taken try the next best.
    hop_draw:
      choices: [before_choosing, winner_waits, rivals_wait]
      reason: The text says neither when the rejected variant draws, nor whom a miss holds up.
    seat_plan:
      reason: >-
        The maps are only in the paper's pictures. Each pair has 20 seats. A real door is about
        1.3 m wide, nearer three cells than two.
      cases:
        ours: {}
        wide_door:
          car:
            current: {layout: ../maps/current_wide_door.txt}
            no_clearance: {layout: ../maps/no_clearance_wide_door.txt}
        small_clearance:
          car:
            current: {layout: ../maps/current_small_clearance.txt}
        wide_aisle:
          car:
            current: {layout: ../maps/current_wide_aisle.txt}
            no_clearance: {layout: ../maps/no_clearance_wide_aisle.txt}
        cross_seats:
          car:
            current: {layout: ../maps/current_cross_seats.txt}
            no_clearance: {layout: ../maps/no_clearance_cross_seats.txt}
