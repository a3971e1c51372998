# The train paper with one choice changed at a time. docs/papers/train.md quotes its summary.csv.
name: train-readings
based_on: train
parameters:
  output_interval: 5

grid:
  reading:
    ours: {}
    ours, no clearance: {layout: ../maps/no_clearance.txt}
    two start passes: {start_passes: 2}
    two start passes, no clearance: {layout: ../maps/no_clearance.txt, start_passes: 2}
    whole cells: {step_offset: 0}
    whole cells, no clearance: {layout: ../maps/no_clearance.txt, step_offset: 0}
    field of hops: {field_metric: hops}
    field of hops, no clearance: {layout: ../maps/no_clearance.txt, field_metric: hops}
    no side-stepping: {side_stepping: false}
    no side-stepping, no clearance: {layout: ../maps/no_clearance.txt, side_stepping: false}
    wide door: {layout: ../maps/current_wide_door.txt}
    wide door, no clearance: {layout: ../maps/no_clearance_wide_door.txt}
    small clearance: {layout: ../maps/current_small_clearance.txt}
    wide aisle: {layout: ../maps/current_wide_aisle.txt}
    wide aisle, no clearance: {layout: ../maps/no_clearance_wide_aisle.txt}
    cross seats: {layout: ../maps/current_cross_seats.txt}
    cross seats, no clearance: {layout: ../maps/no_clearance_cross_seats.txt}

    variable step: {people: 44}
    variable step, one pass: {people: 44, passes: 1}
    before choosing: {people: 44, timing: hop, hop_draw: before_choosing}
    before choosing, one pass: {people: 44, timing: hop, hop_draw: before_choosing, passes: 1}
    winner waits: {people: 44, timing: hop, hop_draw: winner_waits}
    rivals wait: {people: 44, timing: hop, hop_draw: rivals_wait}
    rivals wait, one pass: {people: 44, timing: hop, hop_draw: rivals_wait, passes: 1}
seeds: 1000
