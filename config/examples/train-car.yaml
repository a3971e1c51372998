# What empties a crowded car sooner: no standing room beside the door, or a wider door?
#   crowdcore run config/examples/train-car.yaml
based_on: train  # the train paper's model and constants, and its current car

grid:
  people: [30, 45, 60]  # the 20 seated included
  # A character a cell of 0.45 m: # wall, . floor, A and B floor in those regions, E door,
  # ^ and v a seated passenger who rises in that direction. Edit a map, or add one, and run again:
  # only the changed car is simulated.
  car:
    current: {}
    no_clearance:
      layout: |
        ##################
        ########..########
        #vvvvv##..##vvvvv#
        #....AAAAAAAA....#
        #....AAAAAAAA....#
        #^^^^^##BB##^^^^^#
        ########BB########
        ########EE########
    wider_door:
      layout: |
        ##################
        ######......######
        #vvvvv......vvvvv#
        #....AAAAAAAA....#
        #....AAAAAAAA....#
        #^^^^^BBBBBB^^^^^#
        ######BBBBBB######
        #######EEE########
seeds: 200

record:
  - {people: 60, car: wider_door, seed: 0}
