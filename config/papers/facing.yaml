# T. Kawaguchi, "Reduction of Facing Duration by Restricting Circling Direction".
# Forty people walk one lap of a loop, and some of them go the wrong way round.
model: walking
paper: facing

parameters:
  floor:
    walkable: POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0), (4 4, 16 4, 16 16, 4 16, 4 4))
    exits:
      doorway: LINESTRING (5 0, 15 0)
  crowd:
    - entrance: LINESTRING (5 0, 15 0)
      rate: 1.0                   # persons/s, at random times
      via:                        # clockwise: the left, top and right sides
        - LINESTRING (0 10, 4 10)
        - LINESTRING (10 16, 10 20)
        - LINESTRING (16 10, 20 10)
  people: 40
  counterflow_ratio: 0.0          # the share who walk anticlockwise

  # Bodies and contacts (eqs. 1 and 2)
  mass: 60
  diameter: 0.4
  contact_law: linear
  normal_stiffness: 1.0e5
  tangential_stiffness: 1.0e5
  damping: 350
  friction: 0.3

  # The floor field, and the draw of one of four directions
  direction: four_way
  field_cell: 0.1
  wall_clearance: 0.2
  field_sensitivity: 0.85
  redraw_interval: 1.0

  # The drive
  desired_speed: 1.34
  relaxation_time: 0.5
  drive_along: heading
  max_speed: 2.0
  steering: false                 # none of the model's rules from outside the paper

  # The virtual spring
  virtual_stiffness: 2.0e4
  virtual_radius: 1.0
  view_angle: 120
  virtual_dashpot: true

  # The reactive torque (eq. 3)
  torque_stiffness: 50
  torque_damping: 100

  # What is measured, and how often
  facing_distance: 1.0
  facing_angle: 10
  slow_speed: 0.5
  decision_interval: 0.1
  map_cell: 1.0
  output_interval: 0.2
  time_step: 0.005
  duration: 600

basis:
  floor: stated
  people: stated
  mass: stated
  diameter: stated
  contact_law: stated
  normal_stiffness: stated
  tangential_stiffness: stated
  damping: stated
  direction: stated
  field_cell: stated
  virtual_stiffness: stated
  virtual_radius: stated
  view_angle: stated
  torque_stiffness: stated
  torque_damping: stated
  facing_distance: stated
  facing_angle: stated
  crowd: fitted
  desired_speed: fitted
  relaxation_time: fitted
  field_sensitivity: fitted
  virtual_dashpot: fitted
  drive_along: fitted
  friction: assumed
  max_speed: assumed
  wall_clearance: assumed
  redraw_interval: assumed
  time_step: assumed

grid:
  counterflow_ratio: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5]
seeds: 100

record:
  - {counterflow_ratio: 0.5, seed: 0}
  - {counterflow_ratio: 0.0, seed: 0}
