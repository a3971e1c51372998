"""The discrete element core that the packing and walking models share.

Python makes the arrays (`new_bodies`, `new_neighbours`, `new_block`), and a kernel's step is:

    if not refresh(neighbours, bodies):   # nothing has changed: return to Python,
        return step                       # take `grown(neighbours)` and go on from this step
    ... clear the forces ...
    add_contact_forces(law, time_step, bodies, neighbours, block, turning, load)
    ... add the walls, with `contact_force`, and the drive; advance ...
"""
