"""The train paper's page."""

from functools import partial

from crowdcore.papers.train import drawings, figures
from crowdcore.papers.train.claims import CLAIMS
from crowdcore.report.content import Figure, Paper

PAPER = Paper(
    title="Effects of Train Shape on Passenger Egress",
    authors="Satoshi Kabata and Toshihiro Kawaguchi",
    asks="At a terminus, everyone in a crowded car heads for the door at once."
    " Today's cars have standing room between the door and the seats, so that people squeeze"
    " through two bottlenecks in a row."
    " Would a car without that clearance empty sooner?",
    headline="gain_share",
    claims=CLAIMS,
    figures=(
        Figure("fig1", drawings.quick_start),
        Figure("fig2", drawings.acceleration),
        Figure("fig3", partial(drawings.car, label="current", name="The current car")),
        Figure("fig4", figures.egress_curves),
        Figure(
            "fig5", partial(drawings.car, label="no_clearance", name="The car without clearance")
        ),
        Figure("fig6", figures.comparison),
        Figure("ten_runs", figures.ten_runs),
        Figure("timings", figures.timings),
    ),
    notes=(
        "The headline is fragile. The paper's text leaves out the cars' maps, the friction and"
        " several details of the rules, and ours were chosen to match its result. Several other"
        " readings of the same text, or a door nearer a real one's width, remove most of the gain.",
        "The count at Osaka station is not in the paper's text, so the rejected variant is compared"
        " with our own model, and not with that measurement. The text does not say how that"
        " variant draws its moves either: ours was picked to match, and most others do not.",
    ),
)
