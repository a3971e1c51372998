"""The facing paper's page."""

from crowdcore.papers.facing import diagrams, figures, table
from crowdcore.papers.facing.claims import CLAIMS
from crowdcore.papers.facing.readings import ONE_WAY, TWO_WAY
from crowdcore.report.content import Figure, Paper, Table

PAPER = Paper(
    title="Reduction of Facing Duration by Restricting Circling Direction",
    authors="Toshihiro Kawaguchi (Kansai University)",
    asks=(
        "Does a one-way rule in a shop keep people from meeting face to face?"
        " The paper sends 40 walkers round a loop, some of them the wrong way, and adds up the time"
        " in which two face each other at close range."
        " It finds that the rule removes nearly all of that time, and that a few who ignore it"
        " bring much of it back."
    ),
    headline="reduction",
    claims=CLAIMS,
    figures=(
        Figure("fig1", diagrams.contact_model),
        Figure("fig2", diagrams.virtual_spring),
        Figure("fig3", diagrams.reactive_torque),
        Figure("fig4", figures.domain),
        Figure("fig5", lambda results: figures.snapshot(results, TWO_WAY)),
        Figure("fig6", lambda results: figures.snapshot(results, ONE_WAY)),
        Figure("fig7", figures.facing_by_ratio),
    ),
    tables=(Table("table1", table.conditions),),
    notes=(
        "The paper gives no walking speed, drive, entry rate or weight of the floor field. These,"
        " and the reading of 'facing', are fitted to its three facing times, which are therefore"
        " no independent check.",
        "Facing time stands in for exposure. Neither the paper nor this study models infection.",
    ),
)
