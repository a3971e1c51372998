"""Which of the general figures and tables a study gets."""

import json
from functools import partial

from crowdcore.report.cells import Cells
from crowdcore.report.content import Figure, Table
from crowdcore.report.general import egress, headline, maps, packing, pressure
from crowdcore.report.general.panels import Drawn
from crowdcore.report.general.sampled import Sampled


def general_content(cells: Cells) -> tuple[list[Figure[Cells]], list[Table[Cells]]]:
    """The figures and the tables that this study's outputs allow."""
    outputs = json.loads(cells.data.attrs["headline"])
    figures = [Figure("plan", maps.draw_plan)]
    tables = [Table("headline", headline.headline_table)]
    compared = len(egress.compared_cells(cells))
    if compared > 1:
        figures.append(Figure("models", egress.draw_models))

    sampled = Sampled(cells, outputs) if json.loads(cells.data.attrs["sampled"]) else None
    if sampled:
        figures.append(Figure("ranking", lambda _: sampled.draw_ranking()))
        tables.insert(0, Table("ranking", lambda _: sampled.table()))

    def draw_output(cells: Cells, name: str) -> Drawn:
        return sampled.draw_output(name) if sampled else headline.draw_headline(cells, name)

    figures += [Figure(name, partial(draw_output, name=name)) for name in outputs]

    # Where the cells are just the models, their comparison has the curves already.
    if compared == 1 or len(cells.having("exited")) > compared:
        figures.append(Figure("egress_curves", egress.draw_curves))
    for output, figure in (
        ("peak_density", Figure("peak_density", maps.draw_density)),
        ("front_force_history", Figure("force_history", packing.draw_force_history)),
        ("final_x", Figure("final_state", packing.draw_final_state)),
        ("load_history", Figure("crowd_pressure", pressure.draw_loads)),
    ):
        if cells.having(output):
            figures.append(figure)
    if cells.having("load_exposure"):
        tables.append(Table("exposure", pressure.exposure_table))
    if (pressure.peak_loads(cells) > 0).any():
        figures.append(Figure("peak_load_map", pressure.draw_load_map))
        figures.append(Figure("worst_moment", pressure.draw_worst_moment))
    return figures, tables
