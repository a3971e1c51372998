# The Jülich experiments 2018.1 (gate) and 2009.6 (opening), on all four egress models.
# The rooms before and after each bottleneck, and the places where people start, are our choice.
description: Two measured bottlenecks, on each model with its defaults.
model: walking
grid:
  bottleneck:
    gate:
      floor:
        walkable: ../plans/gate.wkt
        exits: {end: "LINESTRING (-2.8 3.1, 2.8 3.1)"}
      crowd: [{area: "POLYGON ((-2.8 -6, 2.8 -6, 2.8 0, -2.8 0, -2.8 -6))", people: 75}]
    opening:
      floor:
        walkable: ../plans/opening.wkt
        exits: {end: "LINESTRING (-9 6, 9 6)"}
      crowd: [{area: "POLYGON ((-9 -6.8, 9 -6.8, 9 -0.3, -9 -0.3, -9 -6.8))", people: 348}]
  model: [walking, automaton, compartment, continuum]
seeds: 20
