# Counter-flow from a mixed start. We have no measurements of this.
description: Two equal groups, mixed at random in a corridor 3.6 m wide, head for opposite ends.
model: walking
parameters:
  floor:
    walkable: POLYGON ((0 0, 40 0, 40 3.6, 0 3.6, 0 0))
    exits: {east: "LINESTRING (40 0, 40 3.6)", west: "LINESTRING (0 0, 0 3.6)"}
  crowd: [{name: eastward, exit: east}, {name: westward, exit: west}]
grid:
  people: [36, 72, 108, 144]      # in each group: 0.5 to 2 persons/m² in all
seeds: 10
record:
  - {people: 108, seed: 0}
