description: >-
  IMO test 8. Two rooms of 10 × 10 m are joined by a corridor of 10 × 2 m, and 100 people cross
  against a growing number. Each group starts in the far half of its room.
model: walking
parameters:
  floor:
    walkable: >-
      POLYGON ((0 0, 10 0, 10 4, 20 4, 20 0, 30 0, 30 10, 20 10, 20 6, 10 6, 10 10, 0 10, 0 0))
    exits: {east: "LINESTRING (30 0, 30 10)", west: "LINESTRING (0 0, 0 10)"}
  crowd:
    - {area: "POLYGON ((0 0, 5 0, 5 10, 0 10, 0 0))", people: 100, exit: east}
    - {area: "POLYGON ((25 0, 30 0, 30 10, 25 10, 25 0))", exit: west}
grid:
  people: [0, 10, 50, 100]        # who come the other way
seeds: 20
record:
  - {people: 100, seed: 0}
