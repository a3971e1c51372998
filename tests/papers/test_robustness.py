"""Claims judged again at each setting of a sample."""

import pandas as pd
import pytest

from crowdcore import bundled
from crowdcore.papers import PAPERS
from crowdcore.papers.robustness import SUITE
from crowdcore.report.render import render_suite
from crowdcore.studies.study import read_study
from tests.report.conftest import simulate_study

STUDY = """\
based_on: train
paper: train
grid:
  car: {current: {}, no_clearance: {layout: no_clearance.txt}}
  people: [44, 60]
  timing: [variable_step, hop]
sample:
  size: 16
  parameters:
    duration: {choices: [5, 600]}
    run_up: {range: [0.71, 0.73]}
seeds: 30
"""


def test_jammed_settings_count_as_misses_and_their_cause_is_found(tmp_path):
    layout = bundled.CONFIG / "maps/no_clearance.txt"
    (tmp_path / "train.yaml").write_text(STUDY.replace("no_clearance.txt", f'"{layout}"'))
    render_suite(SUITE, {"train": simulate_study(tmp_path / "train.yaml", tmp_path)}, tmp_path)
    claims = pd.read_csv(tmp_path / "claims.csv", index_col="claim")
    assert len(claims) == 7
    assert (claims.share_unfinished == 0.5).all()
    assert (claims.share_in_band <= claims.share_same_direction).all()
    assert claims.share_same_direction["train.gain_seconds"] == 0.5
    assert claims.most_sensitive_to["train.gain_seconds"] == "duration"
    assert "is fragile: of 16 plausible settings" in (tmp_path / "tables/trust.md").read_text()


@pytest.mark.parametrize("paper", PAPERS)
def test_each_paper_has_enough_settings_and_a_reason_for_every_range(paper):
    sample = read_study(bundled.studies_in("robustness")[paper]).sample
    assert sample.keys.size >= (64 if paper in ("facing", "plaza") else 256)
    assert all(varied.keys.reason for varied in sample.varied)
