description: IMO test 9. 1000 people leave a hall of 30 × 20 m through four 1 m exits, then two.
model: walking
parameters:
  floor:
    walkable: POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0))
    exits: {south_west: "LINESTRING (7 0, 8 0)", south_east: "LINESTRING (22 0, 23 0)"}
  people: 1000
  output_interval: 1
grid:
  exits:
    four:
      floor:
        exits: {north_west: "LINESTRING (7 20, 8 20)", north_east: "LINESTRING (22 20, 23 20)"}
    two: {}
seeds: 5
