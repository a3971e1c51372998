# How hard is a crowd pressed when a wall closes in on it, and does its clothing matter?
model: packing
parameters:
  people: 60
  diameter: {uniform: [0.30, 0.34]} # m; one number makes everyone alike
  width: 2 # m
  depth: 7 # m, at the start, when nobody touches anyone
  wall_speed: 0.5 # m/s
  duration: 16 # s: time for the wall to stop, and 5 s more for the crowd to settle
  normal_stiffness: 3.9e6 # N/m³: force = stiffness × overlap³
grid: # every combination is run; any parameter can be an axis
  density: [10, 12, 14] # persons/m² at which the wall stops
  friction: [0.1, 0.3]
seeds: 10 # random starting places for each combination
record: # runs to keep frame by frame, for the replay in the report
  - {density: 14, friction: 0.3, seed: 0}
