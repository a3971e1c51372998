"""The building paper, from its study file to its claims and figures."""

import io
import math

import numpy as np
import pytest

from crowdcore import bundled
from crowdcore.errors import MissingCellError
from crowdcore.papers.building.paper import PAPER
from tests.report.conftest import simulate_study

CLAIMS = {claim.name: claim for claim in PAPER.claims}
FIGURES = {figure.name: figure for figure in PAPER.figures}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return simulate_study(bundled.studies_in("papers")["building"], tmp_path_factory.mktemp("all"))


def edited(folder, parameters):
    cases = "{signs: {}, no_merge: {merge_share: 1}, no_congestion: {congestion_weight: 0}}"
    text = f"based_on: building\nparameters: {parameters}\ngrid: {{case: {cases}}}\nseeds: 1\n"
    (folder / "study.yaml").write_text(text)
    return simulate_study(folder / "study.yaml", folder)


@pytest.mark.parametrize("name", CLAIMS)
def test_claim_is_reproduced(results, name):
    assert CLAIMS[name].band.holds(CLAIMS[name].measure(results).value)


def test_nobody_is_lost_or_left_behind(results):
    data = results.data
    assert data["egress_time"].notnull().all()
    counted = data["exited"].isel(time=-1).sum("exit") + data["people_remaining"]
    assert counted.values == pytest.approx(data["people_total"].values, rel=1e-12)


def test_the_storey_empties_as_fast_as_its_share_of_the_fuller_stair_allows(results):
    cell = results.cell(density=0.25, case="signs")
    fuller = cell["entered"].isel(time=-1).max("exit").values
    assert cell["egress_time"].values == pytest.approx(fuller / (0.3 * 1.5 * 1.2), rel=0.02)


def test_the_guide_sends_people_to_stair_b(results):
    signs, guide = (
        results.cell(density=0.125, case=case)["entered"].sel(exit="B")[:, -1]
        for case in ("signs", "guide")
    )
    assert (guide > signs + 3).all()


@pytest.mark.parametrize("name", FIGURES)
def test_figure_is_drawn_with_a_number_from_the_data(results, name):
    figure, caption = FIGURES[name].draw(results)
    figure.savefig(io.BytesIO(), dpi=30)
    signs, tower = (results.cell(density=0.125, case=case) for case in ("signs", "ten_storeys"))
    expected = {
        "fig1": "passes at most 1.5 people",
        "fig2": f"{1.1 * 4**-0.7954:.2f} m/s at 4",
        "fig3": "every 1 s",
        "fig4": "12 doors",
        "fig5": f"{signs['peak_density'][0].max().item():.2g} persons/m²",
        "fig6": f"{signs['queue_time'].max('exit').mean().item():.3g} s with the merge",
        "egress_by_density": "20 runs",
        "clearing_by_storey": f"{tower['egress_time'].mean().item():.3g} s at 0.125",
    }
    assert expected[name] in caption


def test_unfinished_runs_give_no_verdict_and_are_told_in_captions(tmp_path):
    cut_short = edited(tmp_path, "{duration: 20}")
    assert all(math.isnan(claim.measure(cut_short).value) for claim in PAPER.claims)
    for name in ("fig6", "egress_by_density"):
        assert "left people behind" in FIGURES[name].draw(cut_short)[1]
    with pytest.raises(MissingCellError):
        FIGURES["clearing_by_storey"].draw(cut_short)


def test_every_claim_can_fail(tmp_path):
    forces = "daily_route: A, daily_route_weight: 3, smoke_radius: 50, congestion_weight: 0"
    other = edited(tmp_path, f"{{{forces}, merge_share: 1}}")
    values = {name: claim.measure(other).value for name, claim in CLAIMS.items()}
    assert not any(CLAIMS[name].band.holds(value) for name, value in values.items())
    assert np.isfinite(list(values.values())).all()
