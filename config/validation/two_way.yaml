# Counter-flow from a mixed start. We have no measurements of this.
description: >-
  Two equal groups, mixed at random in a corridor 3.6 m wide, head for opposite ends. Speed is taken
  from 24 to 36 m, and each run is stopped before the crowd thins there.
model: walking
parameters:
  floor:
    walkable: POLYGON ((0 0, 60 0, 60 3.6, 0 3.6, 0 0))
    exits: {east: "LINESTRING (60 0, 60 3.6)", west: "LINESTRING (0 0, 0 3.6)"}
  crowd: [{name: eastward, exit: east}, {name: westward, exit: west}]
  duration: 16
grid:
  people: [54, 108, 162, 216, 270]  # in each group: 0.5 to 2.5 persons/m² in all
seeds: 10
