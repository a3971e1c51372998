import numpy as np
import pytest

from crowdcore.report.wording import counted, show


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (3.14159, "3.142"),
        (123456.7, "123457"),
        (9999.7, "10000"),
        (3.9e6, "3900000"),
        (1e-7, "1e-07"),
        (-0.0, "0"),
        (np.float32(0.1), "0.1"),
        (np.nan, "–"),
        (None, "–"),
        (True, "yes"),
        (12, "12"),
        ("1.23456", "1.23456"),
    ],
)
def test_a_value_is_shown_briefly_with_its_whole_part(value, text):
    assert show(value) == text


def test_counts_agree_with_their_noun():
    assert [counted(n, "run") for n in (0, 1, 2000)] == ["0 runs", "1 run", "2,000 runs"]
