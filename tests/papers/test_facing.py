"""The facing paper, from its study file to its claims, figures and table."""

import io

import numpy as np
import pytest

from crowdcore.errors import MissingCellError
from crowdcore.papers.facing.paper import PAPER
from crowdcore.papers.facing.readings import corner_slow_times
from tests.report.conftest import simulate_study

CLAIMS = {claim.name: claim for claim in PAPER.claims}
FIGURES = {figure.name: figure for figure in PAPER.figures}
RECORD = "record: [{counterflow_ratio: 0.5, seed: 0}, {counterflow_ratio: 0, seed: 0}]"


def study(folder, text):
    (folder / "study.yaml").write_text(f"based_on: facing\npaper: facing\n{RECORD}\n{text}")
    return simulate_study(folder / "study.yaml", folder)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    grid = "grid: {counterflow_ratio: [0.5, 0, 0.2, 0.1, 0.4, 0.3]}\nseeds: 5"
    return study(tmp_path_factory.mktemp("facing"), grid)


@pytest.fixture(scope="module")
def cut_short(tmp_path_factory):
    changes = "parameters: {duration: 30, map_cell: 3, mass: 70}\nseeds: 1"
    return study(
        tmp_path_factory.mktemp("cut"), f"grid: {{counterflow_ratio: [0, 0.5]}}\n{changes}"
    )


def test_all_forty_leave_and_every_claim_points_the_papers_way(results):
    assert (results.data["exited"].isel(time=-1) == 40).all()
    for name in CLAIMS.keys() - {"concave"}:  # five runs are too few to tell the curve's shape
        assert CLAIMS[name].direction.holds(CLAIMS[name].measure(results).value), name


def test_claims_measure_what_they_say(results):
    data = results.data.sortby("counterflow_ratio")
    times = data["facing_time"].mean("seed").values
    near = [2.5, 3.5, 4.5, 5.5, 14.5, 15.5, 16.5, 17.5]
    slow = data["slow_time"].sel(map_x=near, map_y=near).sum(["map_x", "map_y", "seed"]).values
    expected = {
        "two_way": times[5],
        "few_violators": times[1],
        "one_way": times[0],
        "reduction": times[5] / times[0],
        "violator_factor": times[1] / times[0],
        "concave": min(times[k] - times[0] - (times[5] - times[0]) * k / 5 for k in (1, 2, 3, 4)),
        "corner_queues": slow[5] / slow[0],
    }
    measured = {name: claim.measure(results).value for name, claim in CLAIMS.items()}
    assert measured == pytest.approx(expected, rel=1e-5)


def test_a_run_cut_short_reproduces_nothing(cut_short):
    assert cut_short.data["facing_time"].max() > 0
    assert np.isnan(corner_slow_times(cut_short, 0.5)).all()
    for name in ("two_way", "one_way", "reduction", "corner_queues"):
        assert np.isnan(CLAIMS[name].measure(cut_short).value)
    for name in ("few_violators", "violator_factor", "concave"):
        with pytest.raises(MissingCellError):
            CLAIMS[name].measure(cut_short)
    with pytest.raises(MissingCellError, match="never left"):
        FIGURES["fig7"].draw(cut_short)
    assert "ended with someone inside" in FIGURES["fig5"].draw(cut_short)[1]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("fig1", "100,000 N/m"),
        ("fig2", "here B."),
        ("fig3", "50 N m"),
        ("fig4", "40 people"),
        ("fig6", "mean of 5 runs"),
    ],
)
def test_figure_is_drawn_from_the_study(results, name, words):
    figure, caption = FIGURES[name].draw(results)
    figure.savefig(io.BytesIO(), dpi=20)
    assert words in caption


def test_fig5_has_twenty_going_each_way(results):
    legend = FIGURES["fig5"].draw(results)[0].axes[0].get_legend()
    assert [text.get_text() for text in legend.texts] == ["20 clockwise", "20 anticlockwise"]


def test_fig7_plots_the_means_in_order(results):
    means = results.data["facing_time"].mean("seed").sortby("counterflow_ratio").values
    assert FIGURES["fig7"].draw(results)[0].axes[0].lines[1].get_ydata() == pytest.approx(means)


def test_table1_has_the_papers_values_until_one_is_changed(results, cut_short):
    frame, _ = PAPER.tables[0].build(results)
    assert len(frame) == 11 and (frame["value"] == frame["paper"]).all()
    assert PAPER.tables[0].build(cut_short)[1].endswith("differ: mass.")
