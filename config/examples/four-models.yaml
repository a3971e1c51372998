# One room, one door and 100 people, in all four egress models. Do their answers agree?
description: A room of 10 × 10 m empties through one door, in each of the four egress models.

parameters:                # what stands here must suit all four
  floor:
    walkable: POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))
    exits:
      door: LINESTRING (10 4.5, 10 5.5)
  crowd:
    - area: POLYGON ((0 0, 8 0, 8 10, 0 10, 0 0))
      people: 100
  duration: 600

grid:
  model:                   # a case for each model, with whatever only that model has
    walking: {model: walking}
    automaton: {model: automaton, cell_size: 0.5}  # so that the door is two whole cells
    compartment: {model: compartment}
    continuum: {model: continuum}

seeds: 10
