"""The plaza paper's page."""

from crowdcore.papers.plaza import figures
from crowdcore.papers.plaza.claims import CLAIMS
from crowdcore.report.content import Figure, Paper

PAPER = Paper(
    title="Modelling crowd behaviour with PHOENICS (PHOENICS を用いた群衆行動のモデリング)",
    authors="Bob Hornby",
    asks=(
        "Can an ordinary fluid solver say where a large crowd will go? The paper treats people as a"
        " compressible gas that is driven towards the exits of a square plaza. It follows one crowd"
        " and two, adds a second exit, and then hides one exit behind a blockage."
    ),
    headline="hidden_exit",
    claims=CLAIMS,
    figures=(
        Figure("fig2", figures.one_crowd),
        Figure("fig3", figures.two_crowds),
        Figure("fig4", figures.two_exits),
        Figure("fig5", figures.blockage),
        Figure("fig6", figures.exit_flows),
    ),
    notes=(
        "Figure 1 is a photograph of pilgrims on their way to the Jamaraat Bridge, so it is not"
        " redrawn.",
        "The paper equates 200 kg/m³ with four people to a square metre. For people of 100 kg that"
        " takes a layer 2 m deep; in a layer of 1 m it is two people. Every count and flow here is"
        " in proportion to layer_depth, and no time, speed or share depends on it.",
        "The paper gives m/β as the top speed, but that is a time: how long a person takes to get"
        " up to speed. The top speed is f/β, and the two numbers agree only because f and m are"
        " both 100.",
        "The paper's exits have no capacity of their own: they pass whatever the crowd brings."
        " Their flows are no guide to a real door.",
        "The top speed is no upper limit, since pressure pushes the front of a crowd beyond it. The"
        " claim about it is judged where the paper makes it, at low density.",
    ),
)
