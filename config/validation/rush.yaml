description: 200 people rush a door 1 m wide.
model: walking
parameters:
  floor:
    walkable: POLYGON ((0 0, 15 0, 15 15, 0 15, 0 0))
    exits: {door: "LINESTRING (15 7, 15 8)"}
  people: 200
grid:
  desired_speed: [1.5, 3, 5]
seeds: 10
record:
  - {desired_speed: 5, seed: 0}
  - {desired_speed: 3, seed: 0}
  - {desired_speed: 1.5, seed: 0}
