"""The packing paper's page."""

from crowdcore.papers.packing import figures
from crowdcore.papers.packing.claims import CLAIMS
from crowdcore.report.content import Figure, Paper

PAPER = Paper(
    title="Distribution of Compression Force in Packed Crowd",
    authors="Toshihiro Kawaguchi (Kansai University)",
    asks=(
        "When a crowd is squeezed, does everyone bear the same share of the force?"
        " The paper packs 28 discs into a narrow room with a moving wall, as an earlier experiment"
        " packed students."
        " It finds that the force gathers in chains from wall to wall, so that some people bear"
        " several times as much as their neighbours."
    ),
    headline="uneven_front_load",
    claims=CLAIMS,
    figures=(
        Figure("fig1", figures.contact_model),
        Figure("fig2", figures.set_up),
        Figure("fig3", figures.compression),
        Figure("fig4", figures.final_states),
        Figure("fig5", figures.coordination),
        Figure("force_by_density", figures.force_by_density),
    ),
    notes=(
        "The paper gives no stiffness, damping, friction or mass. The normal stiffness and the"
        " friction are fitted to its results, so the size of the force is no independent check.",
        "The paper quotes single runs. They are compared here with medians and means of many.",
    ),
)
