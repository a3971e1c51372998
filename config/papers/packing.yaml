# T. Kawaguchi, "Distribution of Compression Force in Packed Crowd".
# 28 people stand at random in a narrow room, whose front wall moves in until `density` is reached.
model: packing
paper: packing
parameters:
  people: 28
  diameter: 0.32 # m: the circle with the area of a 50 cm × 20 cm ellipse
  width: 1.3 # m
  depth: 5 # m, at the start
  wall_speed: 0.5 # m/s
  density: 14 # persons/m² at which the wall stops
  duration: 15 # s
  normal_stiffness: 3.9e6 # N/m³, of the cubic spring: fitted to the force on the wall
  friction: 0.3 # fitted to the mean number of contacts
  tangential_stiffness: 1.0e5 # N/m
  damping: 350 # N s/m
  mass: 60 # kg
  wall_overlap: gap # the radius less the gap; `mirror` takes twice that
  floor_drag: 0 # N s/m
  time_step: 0.001 # s
  output_interval: 0.1 # s
basis:
  people: stated
  diameter: stated
  width: stated
  depth: stated
  wall_speed: stated
  density: stated
  duration: stated
  normal_stiffness: fitted
  friction: fitted
  tangential_stiffness: assumed
  damping: assumed
  mass: assumed
  wall_overlap: assumed
  floor_drag: assumed
  time_step: assumed
  output_interval: assumed
grid:
  density: [8, 9, 10, 11, 12, 13, 14, 15]
seeds: 200
record:
  - {density: 14, seed: 0}
