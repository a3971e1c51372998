"""The room: x runs from the left wall to the right, and y from the back wall to the moving one."""

from typing import NamedTuple

# In a list of contacts, a wall stands in the place of the second person.
LEFT, RIGHT, BACK, FRONT = -1, -2, -3, -4


class Room(NamedTuple):
    """The constants of a compression, apart from those of a contact."""

    width: float
    depth: float  # at the start
    final_depth: float
    wall_speed: float
    wall_overlap_factor: float  # 2 if a wall acts as the person's mirror image, else 1
    wall_friction: float
    mass: float
    floor_drag: float
    time_step: float
