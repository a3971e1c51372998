# Speed against density in a corridor 1.8 m wide, at the densities of the Jülich experiment 2009.14.
description: >-
  One-way flow in a corridor that is filled evenly. Speed is taken from 28 to 44 m, and each run is
  stopped before either end of the crowd is felt there, so all runs count as unfinished.
model: walking
parameters:
  floor:
    walkable: POLYGON ((0 0, 60 0, 60 1.8, 0 1.8, 0 0))
    exits: {end: "LINESTRING (60 0, 60 1.8)"}
  duration: 16
grid:
  crowd.0.density: [0.5, 0.55, 0.67, 1.14, 1.56, 1.68, 2.06, 2.46, 3.06]
seeds: 20
