# The hall of the 3 m opening, with other widths. We have no measurements of these.
description: 250 people leave a hall through an opening 1.06 m long, whose width is varied.
model: walking
parameters:
  floor:
    walkable: POLYGON ((-9 -8, 9 -8, 9 6, -9 6, -9 -8))
    exits: {end: "LINESTRING (-9 6, 9 6)"}
  crowd: [{area: "POLYGON ((-9 -5, 9 -5, 9 -0.3, -9 -0.3, -9 -5))", people: 250}]
grid:
  width:                          # each label is the gap between the two walls, in m
    0.9 m:
      floor.obstacles:
        - POLYGON ((-9 0, -0.45 0, -0.45 1.06, -9 1.06, -9 0))
        - POLYGON ((9 0, 0.45 0, 0.45 1.06, 9 1.06, 9 0))
    1.2 m:
      floor.obstacles:
        - POLYGON ((-9 0, -0.6 0, -0.6 1.06, -9 1.06, -9 0))
        - POLYGON ((9 0, 0.6 0, 0.6 1.06, 9 1.06, 9 0))
    1.8 m:
      floor.obstacles:
        - POLYGON ((-9 0, -0.9 0, -0.9 1.06, -9 1.06, -9 0))
        - POLYGON ((9 0, 0.9 0, 0.9 1.06, 9 1.06, 9 0))
    2.4 m:
      floor.obstacles:
        - POLYGON ((-9 0, -1.2 0, -1.2 1.06, -9 1.06, -9 0))
        - POLYGON ((9 0, 1.2 0, 1.2 1.06, 9 1.06, 9 0))
    3.6 m:
      floor.obstacles:
        - POLYGON ((-9 0, -1.8 0, -1.8 1.06, -9 1.06, -9 0))
        - POLYGON ((9 0, 1.8 0, 1.8 1.06, 9 1.06, 9 0))
    5.0 m:
      floor.obstacles:
        - POLYGON ((-9 0, -2.5 0, -2.5 1.06, -9 1.06, -9 0))
        - POLYGON ((9 0, 2.5 0, 2.5 1.06, 9 1.06, 9 0))
seeds: 8
