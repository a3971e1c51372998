description: 100 people leave a room, with the default time step and with half of it.
model: walking
parameters:
  floor:
    walkable: POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))
    exits: {door: "LINESTRING (10 4.5, 10 5.5)"}
  people: 100
grid:
  time_step: [0.01, 0.005]
seeds: 100
