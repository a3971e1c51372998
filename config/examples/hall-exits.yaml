# A hall has 2.4 m of exit width. Should it be one door or two, and what if one is blocked?
description: The same hall and audience, with its exits arranged in four ways.
model: walking

parameters:
  floor:
    walkable: POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))
    obstacles:
      - POLYGON ((0 3, 3 3, 3 9, 0 9, 0 3))  # the stage
    exits:
      main: LINESTRING (20 5.4, 20 6.6)
  crowd:
    - area: POLYGON ((4 0, 18 0, 18 12, 4 12, 4 0))
      delay: {uniform: [0, 10]}              # s until each starts to move

grid:
  people: [100, 200]
  exits:                                     # a case adds an exit, or moves the one of that name
    one_wide: {floor: {exits: {main: "LINESTRING (20 4.8, 20 7.2)"}}}
    two_at_the_back:
      floor:
        exits:
          main: LINESTRING (20 2, 20 3.2)
          second: LINESTRING (20 8.8, 20 10)
    back_and_side: {floor: {exits: {second: "LINESTRING (5 0, 6.2 0)"}}}
    one_blocked: {}

seeds: 5
