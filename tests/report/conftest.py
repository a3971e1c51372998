"""Small studies, really simulated, without the cost of starting the workflow."""

import pandas as pd
import pytest

from crowdcore.report import style
from crowdcore.report.content import Band, Claim, Figure, Paper, Suite, Table
from crowdcore.report.render import render_study, render_suite
from crowdcore.studies import statistics
from crowdcore.studies.aggregate import aggregate
from crowdcore.studies.blocks import write_block
from crowdcore.studies.cells import expand, recorded_runs
from crowdcore.studies.layout import layout_of
from crowdcore.studies.results import Results
from crowdcore.studies.runner import Runner
from crowdcore.studies.store import Store
from crowdcore.studies.study import read_study

# Far from the origin, with labels that are markup in every format. Within `duration`, the
# automaton gets the small crowd out and never the large one.
ROOM = r"""
name: 駅-room
description: <img src=x onerror=alert(1)> & </script>
parameters:
  floor:
    walkable: POLYGON ((1000 500, 1008 500, 1008 506, 1000 506, 1000 500))
    obstacles: ["POLYGON ((1004 502, 1005 502, 1005 504, 1004 504, 1004 502))"]
    exits: {出口: "LINESTRING (1008 502.5, 1008 503.5)"}
  duration: 25
grid:
  model: [automaton, continuum]
  size:
    '=$\bad{$ </script><b>': {people: 8}
    満員: {people: 90}
seeds: 3
"""

SQUEEZE = """
name: squeeze
model: packing
parameters: {people: 12, depth: 2.5, duration: 4, density: 13}
basis: {people: fitted}
seeds: 3
"""


def simulate_study(path, folder):
    study = read_study(path)
    cells = expand(study)
    recorded = recorded_runs(study, cells, replay=True)
    store = Store(folder)
    for cell in cells:
        runner = Runner(cell.model.name, cell.resolved, study.name)
        with store.draft() as draft:
            runs = [runner.run(seed) for seed in study.seeds]
            write_block(draft, study.seeds, runs, cell.model.outputs, runner.attributes)
            store.keep(draft, "runs", cell.key, study.seeds)
        for seed in [seed for other, seed in recorded if other is cell]:
            with store.draft() as draft:
                runner.record(seed, draft)
                store.keep(draft, "recordings", cell.key, range(seed, seed + 1))
    aggregate(store, layout_of(study, cells, recorded), folder)
    return Results.open(folder)


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """The results of a study file with this text."""

    def simulate(text):
        folder = tmp_path_factory.mktemp("study")
        (folder / "study.yaml").write_text(text, encoding="utf-8")
        return simulate_study(folder / "study.yaml", folder)

    return simulate


@pytest.fixture(scope="session")
def room(simulated):
    return simulated(ROOM)


@pytest.fixture(scope="session")
def squeeze(simulated):
    return simulated(SQUEEZE)


@pytest.fixture(scope="session")
def paper():
    """A paper on `squeeze`, with a claim of each verdict and a figure that lacks its cell."""

    def force(results, **labels):
        return statistics.mean(results.cell(**labels)["front_force"])

    def draw(results, **labels):
        figure, axes = style.subplots(width=3, height=2)
        style.plot_estimates(axes, [0], [estimate := force(results, **labels)])
        return figure, f"The force is {estimate.value:.0f} N."

    def claim(name, basis, band, **labels):
        words = (name, f"It {name}.", "force (N)", 1000, basis)
        return Claim(*words, band, Band.above(0), lambda results: force(results, **labels))

    return Paper(
        title="A squeeze",
        authors="The tests",
        asks="How hard does the wall push?",
        headline="pushes",
        claims=[
            claim("pushes", "fitted", Band.above(0)),
            claim("crushes", "predicted", Band(1e6, 2e6)),
            claim("rests", "predicted", Band.below(1), density=5),
        ],
        figures=[Figure("fig1", draw), Figure("fig2", lambda results: draw(results, density=5))],
        tables=[Table("table1", lambda r: (pd.DataFrame({"force": [force(r).value]}), "Force."))],
    )


@pytest.fixture(scope="session")
def rendered(tmp_path_factory, room, squeeze, paper):
    """The folders of a paper, a user's study and a robustness suite."""
    shares = {"share_in_band": 0.625, "share_same_direction": 0.999, "share_unfinished": 0.0}
    verdicts = pd.DataFrame([{"claim": "squeeze.pushes", **shares, "most_sensitive_to": "mass"}])
    trust = pd.DataFrame(
        [
            {
                "paper": "squeeze",
                "sentence": "It holds in most settings, though not where people are light.",
            }
        ]
    )
    suite = Suite(
        "Robustness",
        "What holds?",
        Table("claims", lambda _: (verdicts, "Shares.")),
        tables=[Table("trust", lambda _: (trust, "Trust."))],
    )
    root = tmp_path_factory.mktemp("results")
    render_suite(suite, {"room": room, "squeeze": squeeze}, root / "robustness")
    render_study(room, root / "room")
    render_study(squeeze, root / "squeeze", paper)
    return {name: root / name for name in ("robustness", "room", "squeeze")}
