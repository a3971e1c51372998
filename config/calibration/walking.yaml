# The fit of the walking model's defaults to the three experiments of config/validation.
# The ranges surround the best region of a coarser search, on the same experiments and other seeds
# than the validation's.
description: The corridor and the two bottlenecks, at each setting of the steering's constants.
model: walking
parameters:
  duration: 150
  output_interval: 0.5
  map_cell: 4
grid:
  experiment:
    corridor 0.50:
      floor: &corridor
        walkable: POLYGON ((0 0, 60 0, 60 1.8, 0 1.8, 0 0))
        exits: {end: "LINESTRING (60 0, 60 1.8)"}
      duration: 16
      crowd: [{density: 0.5}]
    corridor 0.55: {floor: *corridor, duration: 16, crowd: [{density: 0.55}]}
    corridor 0.67: {floor: *corridor, duration: 16, crowd: [{density: 0.67}]}
    corridor 1.14: {floor: *corridor, duration: 16, crowd: [{density: 1.14}]}
    corridor 1.56: {floor: *corridor, duration: 16, crowd: [{density: 1.56}]}
    corridor 1.68: {floor: *corridor, duration: 16, crowd: [{density: 1.68}]}
    corridor 2.06: {floor: *corridor, duration: 16, crowd: [{density: 2.06}]}
    corridor 2.46: {floor: *corridor, duration: 16, crowd: [{density: 2.46}]}
    corridor 3.06: {floor: *corridor, duration: 16, crowd: [{density: 3.06}]}
    gate:
      floor:
        walkable: ../plans/gate.wkt
        exits: {end: "LINESTRING (-2.8 3.1, 2.8 3.1)"}
      crowd: [{area: "POLYGON ((-2.8 -6, 2.8 -6, 2.8 0, -2.8 0, -2.8 -6))", people: 75}]
    opening:
      floor:
        walkable: ../plans/opening.wkt
        exits: {end: "LINESTRING (-9 6, 9 6)"}
      crowd: [{area: "POLYGON ((-9 -6.8, 9 -6.8, 9 -0.3, -9 -0.3, -9 -6.8))", people: 348}]
seeds: {first: 100000, count: 3}
sample:
  method: sobol
  size: 128
  parameters:
    slowing_density: {range: [2.2, 3.0], reason: sets where the corridor's speed falls}
    shuffle_share: {range: [0.1, 0.25], reason: sets its speed at the highest density}
    wall_crowding: {range: [1.4, 2.6], reason: tells a corridor from an opening in a hall}
    crossing_weight: {range: [0.35, 0.7], reason: sets how much converging streams slow}
    time_gap: {range: [0.15, 0.3], reason: sets the flow in single file}
    spreading: {range: [1.6, 2.8], reason: sets how fast a crowd fans out past an opening}
    sight_distance: {range: [2.1, 2.6], reason: sets how soon free room ahead is felt}
    personal_gap: {range: [0.22, 0.32], reason: sets how early people give way at a gate}
