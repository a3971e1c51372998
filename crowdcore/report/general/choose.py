"""Which of the general figures and tables a study gets."""

from crowdcore.report.cells import Cells
from crowdcore.report.content import Figure, Table
from crowdcore.report.section import headline_table


def general_content(cells: Cells) -> tuple[list[Figure[Cells]], list[Table[Cells]]]:
    """The figures and the tables that this study's outputs allow."""
    return [], [Table("headline", headline_table)]
