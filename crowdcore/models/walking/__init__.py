"""Walkers on any floor: discs that follow a floor field, look ahead, touch, push and turn.

`routes`, `fields`, `walls` and `population` set a run up. `kernel` is the time loop; its steps are
in `laws` (the facing paper's), `steering` (what measured crowds call for), `wall_contacts`, `doors`
and `observe`. `collect` turns the final state into outputs.
"""
