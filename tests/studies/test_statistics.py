import json

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from crowdcore.studies import statistics
from crowdcore.studies.results import Results
from crowdcore.studies.sensitivity import rank_parameters


def test_intervals_agree_with_scipy():
    values = np.random.default_rng(1).normal(3, 2, 40)
    student = stats.ttest_1samp(values, 0).confidence_interval()
    assert statistics.mean(values) == pytest.approx((values.mean(), *student))
    exact = stats.binomtest(int((values > 4).sum()), 40).proportion_ci()
    assert statistics.share(values > 4)[1:] == pytest.approx(exact)
    assert statistics.bootstrap(lambda a: a.mean(-1), values)[1:] == pytest.approx(student, abs=0.1)


def test_an_unfinished_run_is_never_dropped_from_an_estimate():
    assert np.isnan(statistics.mean([1, 2, np.nan])).all()
    assert np.isnan(statistics.bootstrap(lambda a: a.mean(-1), [1, 2, np.nan])).all()


def test_parameters_are_ranked_by_the_variance_that_they_explain():
    strong, bowl, idle, coin = stats.qmc.Sobol(4, rng=0).random(256).T
    drawn = {"idle": idle, "bowl": bowl, "strong": strong, "case": np.where(coin > 0.5, "a", "b")}
    data = xr.Dataset(coords={name: ("sample", values) for name, values in drawn.items()})
    results = Results(data.assign_attrs(sampled=json.dumps(list(drawn))))
    # The variances of the three terms are 9/12, 36/180 and 1/16: shares of 0.74, 0.20 and 0.06.
    output = 3 * strong + 6 * (bowl - 0.5) ** 2 + 0.5 * (coin > 0.5)
    ranking = rank_parameters(results, xr.DataArray(output))
    assert list(ranking.parameter) == ["strong", "bowl", "case", "idle"]
    assert list(ranking.effect) == pytest.approx([0.74, 0.20, 0.06, 0], abs=0.04)
    assert list(ranking.low > 0) == [True, True, True, False]

    jammed = rank_parameters(results, xr.DataArray(np.where(idle > 0.5, np.nan, output)))
    assert jammed.parameter[0] == "idle"
