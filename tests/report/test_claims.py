import math
from dataclasses import replace

import pytest

from crowdcore.report.claims import judge
from crowdcore.report.content import Band
from crowdcore.studies.statistics import Estimate


@pytest.mark.parametrize(
    ("estimate", "verdict", "same_direction"),
    [
        (Estimate(1.5, 0, 9), "reproduced", True),
        (Estimate(2.1, 1, 3), "not reproduced", True),  # an interval that reaches is not enough
        (Estimate(-1, -2, 0), "not reproduced", False),
        (Estimate(math.nan, math.nan, math.nan), "not reproduced", False),
    ],
)
def test_the_verdict_follows_our_value(paper, squeeze, estimate, verdict, same_direction):
    claim = replace(paper.claims[0], band=Band(1, 2), measure=lambda _: estimate)
    judgement = judge(claim, squeeze)
    assert (judgement.verdict, judgement.same_direction) == (verdict, same_direction)


def test_a_claim_without_its_cell_is_not_checked_and_says_why(paper, squeeze):
    judgement = judge(paper.claims[2], squeeze)
    assert judgement.verdict == "not checked"
    assert "density = 5" in judgement.lacks
