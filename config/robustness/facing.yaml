# Would the facing paper's claims survive other values of the constants that it leaves out?
# Every assumed and fitted parameter that acts in the paper's study is varied, apart from
# `slow_speed`, which defines a claim, and `map_cell`, `output_interval` and `duration`, which move
# nobody.
based_on: facing
paper: facing
parameters:
  duration: 2400 # s: a weak field makes a lap take 900 s, and a slow run must not pass for a jam
  output_interval: 5 # s; no claim reads a time series
grid:
  counterflow_ratio: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5] # `concave` needs all six
seeds: 16
sample:
  method: sobol
  size: 64
  parameters:
    desired_speed:
      range: [1.0, 1.5]
      reason: from a shopper's stroll to a brisk walk
    relaxation_time:
      range: [0.3, 1.0]
      scale: log
      reason: about a factor of two either way from the half second that force models often use
    crowd.0.rate:
      range: [0.5, 2.0]
      scale: log
      reason: the paper says only that entry is random; all 40 enter in 20 to 80 s
    field_sensitivity:
      range: [0.5, 3.0]
      scale: log
      reason: from a weak bias in the draw to nearly always the steepest way
    wall_clearance:
      range: [0.2, 0.5]
      reason: from brushing the wall to passing it at a forearm's length
    redraw_interval:
      range: [0.5, 2.0]
      scale: log
      reason: the paper does not say when someone who is stuck in one cell draws again
    max_speed:
      range: [1.6, 3.0]
      reason: from just above the fastest free speed to a jog
    friction:
      range: [0.05, 0.6]
      reason: from slippery synthetic clothing to rough cloth on cloth
    time_step:
      choices: [0.0025, 0.005]
      reason: the paper gives none; both are inside the stability limit
    decision_interval:
      choices: [0.05, 0.1]
      reason: how often facing is looked for, which should not matter
    virtual_dashpot:
      choices: [true, false]
      reason: the paper calls the virtual force elastic, and lists one damping for everything
    drive_along:
      choices: [heading, target]
      reason: the paper does not say whether people walk as they face or as they aim
    facing_rule:
      choices: [opposite, mutual_gaze]
      reason: within 10° of face to face may mean opposite headings, or each looking at the other
