# IMO tests of MSC/Circ.1238, as chapter 4 of the FDS+Evac guide (Korhonen, VTT, 2021) gives them.
# Tests 8 and 9 have files of their own. A size with no comment is our choice.
description: The IMO verification tests 1 to 7, 10 and 11.
model: walking
parameters:
  output_interval: 0.1
grid:
  test:
    corridor:                     # 1: one person walks 40 m at 1 m/s
      floor:
        walkable: POLYGON ((-1 0, 40 0, 40 2, -1 2, -1 0))
        exits: {end: "LINESTRING (40 0, 40 2)"}
      crowd: [{area: "POLYGON ((0 0.9, 0.01 0.9, 0.01 1.1, 0 1.1, 0 0.9))", people: 1}]
      desired_speed: 1.0
    stairs_up:                    # 2: 10 m of stairs, from x = 5 m, at 1 m/s
      floor:
        walkable: POLYGON ((0 0, 18 0, 18 2, 0 2, 0 0))
        exits: {end: "LINESTRING (18 0, 18 2)"}
        zones: {stairs: {area: "POLYGON ((5 0, 15 0, 15 2, 5 2, 5 0))", speed_factor: 0.625}}
      crowd: [{area: "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))", people: 1}]
      desired_speed: 1.6
    stairs_down:                  # 3: the same, the other way
      floor:
        walkable: POLYGON ((2 0, 20 0, 20 2, 2 2, 2 0))
        exits: {end: "LINESTRING (2 0, 2 2)"}
        zones: {stairs: {area: "POLYGON ((5 0, 15 0, 15 2, 5 2, 5 0))", speed_factor: 0.8}}
      crowd: [{area: "POLYGON ((18 0, 20 0, 20 2, 18 2, 18 0))", people: 1}]
      desired_speed: 1.25
    exit_flow:                    # 4: 100 people, and a 1 m exit at its design flow
      floor:
        walkable: POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))
        exits: {end: {line: "LINESTRING (8 2, 8 3)", capacity: 1.33}}
      people: 100
    response:                     # 5: 10 people with uniformly drawn response times
      floor:
        walkable: POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))
        exits: {end: "LINESTRING (8 2, 8 3)"}
      crowd: [{people: 10, delay: {uniform: [10, 100]}}]
    corner:                       # 6: 20 people round a corner
      floor:
        walkable: POLYGON ((0 0, 12 0, 12 12, 10 12, 10 2, 0 2, 0 0))
        exits: {end: "LINESTRING (10 12, 12 12)"}
      crowd: [{area: "POLYGON ((0 0, 4 0, 4 2, 0 2, 0 0))", people: 20}]
    speeds:                       # 7: 50 people with speeds uniform on 0.97 to 1.62 m/s
      floor:
        walkable: POLYGON ((0 0, 40 0, 40 20, 0 20, 0 0))
        exits: {end: "LINESTRING (40 0, 40 20)"}
      crowd: [{area: "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0))", people: 50}]
      desired_speed: {uniform: [0.97, 1.62]}
    cabins:                       # 10: 15 people are given the main exit, and 8 the other
      floor:
        walkable: >-
          POLYGON ((0 0, 18 0, 18 11.2, 10.2 11.2, 10.2 14, 9 14, 9 11.2, 0 11.2, 0 0))
        obstacles:                # thin walls: the corridor's sides with their doors, and partitions
          - >-
            MULTILINESTRING ((0 5, 1 5), (2 5, 4 5), (5 5, 7 5), (8 5, 10 5), (11 5, 13 5),
            (14 5, 16 5), (17 5, 18 5), (0 6.2, 1 6.2), (2 6.2, 4 6.2), (5 6.2, 7 6.2),
            (8 6.2, 9 6.2), (10.2 6.2, 11 6.2), (12 6.2, 13.6 6.2), (14.6 6.2, 16.2 6.2),
            (17.2 6.2, 18 6.2), (3 0, 3 5), (6 0, 6 5), (9 0, 9 5), (12 0, 12 5), (15 0, 15 5),
            (3 6.2, 3 11.2), (6 6.2, 6 11.2), (9 6.2, 9 11.2), (10.2 6.2, 10.2 11.2),
            (12.8 6.2, 12.8 11.2), (15.4 6.2, 15.4 11.2))
        exits: {main: "LINESTRING (9 14, 10.2 14)", other: "LINESTRING (18 5, 18 6.2)"}
      crowd:                      # for many of them, theirs is not the nearer exit
        - {area: "POLYGON ((6 0, 18 0, 18 4.5, 6 4.5, 6 0))", people: 15, exit: main}
        - {area: "POLYGON ((0 6.7, 8.9 6.7, 8.9 11.2, 0 11.2, 0 6.7))", people: 8, exit: other}
    stairs_queue:                 # 11: 150 people, a room, a corridor, and stairs from x = 20 m
      floor: &stairs
        walkable: POLYGON ((0 0, 8 0, 8 3, 26 3, 26 5, 8 5, 8 8, 0 8, 0 0))
        exits: {end: "LINESTRING (26 3, 26 5)"}
        zones: {stairs: {area: "POLYGON ((20 3, 24 3, 24 5, 20 5, 20 3))", speed_factor: 0.5}}
      crowd: &room [{area: "POLYGON ((0 0, 8 0, 8 8, 0 8, 0 0))", people: 150}]
    no_stairs:                    # the same on the level, where there must be no second queue
      floor: *stairs
      floor.zones.stairs.speed_factor: 1
      crowd: *room
seeds: 10
record:
  - {test: stairs_queue, seed: 0}
  - {test: stairs_up, seed: 0}
  - {test: stairs_down, seed: 0}
  - {test: response, seed: 0}
  - {test: corner, seed: 0}
  - {test: speeds, seed: 0}
