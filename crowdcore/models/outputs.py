"""The outputs that several models share, so that their answers can be compared."""

from crowdcore.models.interface import Output

TIME = {"time": Output(("time",), "s", "time")}  # 0, 1, 2, … × output_interval, to cover the run

MAP = {  # centres of squares of `map_cell`, laid from the floor's lower left corner
    "map_x": Output(("map_x",), "m", "x"),
    "map_y": Output(("map_y",), "m", "y"),
}

EGRESS = {
    **TIME,
    **MAP,
    "exit": Output(("exit",), "1", "exit"),
    "people_total": Output((), "persons", "people in all"),
    "people_remaining": Output((), "persons", "people who had not left at the end"),
    "egress_time": Output((), "s", "egress time", headline=True),
    "egress_time_90": Output((), "s", "time until 90 % have left", headline=True),
    "exited": Output(("time", "exit"), "persons", "people who have left", hold=True),
    "peak_density": Output(("map_y", "map_x"), "persons/m²", "peak density"),
}

# Recorded by models of individuals. Someone who is not on the floor is at NaN.
TRAJECTORIES = {
    **TIME,
    "x": Output(("time", "person"), "m", "x"),
    "y": Output(("time", "person"), "m", "y"),
    "body_radius": Output(("person",), "m", "radius of the body"),
    "person_group": Output(("person",), "1", "group, counted from 0"),
}

# Recorded by the field models. Walls are NaN.
DENSITY_FIELD = {
    **TIME,
    "field_x": Output(("field_x",), "m", "x"),
    "field_y": Output(("field_y",), "m", "y"),
    "density_field": Output(("time", "field_y", "field_x"), "persons/m²", "density"),
}
