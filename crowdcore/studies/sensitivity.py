"""Which of the sampled parameters move an output."""

import json
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from crowdcore.studies.results import Results

_RESAMPLES = 400


def rank_parameters(results: Results, values: xr.DataArray) -> pd.DataFrame:
    """The sampled parameters by `effect`, with a 95 % interval, for one value a setting.

    The effect is the share of the variance of the values' ranks that a parameter explains alone: a
    first-order index, by a regression on its labels or on a cubic in its own rank, adjusted for
    what chance would explain. Ranks let an unfinished setting (NaN) count, as the largest. The
    interval comes from resampling the settings.
    """
    ranks = pd.Series(np.asarray(values, float)).rank(na_option="bottom").to_numpy()
    count = len(ranks)
    resampled = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _RESAMPLES)
    weights = np.vstack([np.ones(count), resampled])
    rows = []
    for name in json.loads(results.data.attrs["sampled"]):
        effects = _explained(_basis(results.data[name].values), ranks, weights)
        # Resampling inflates an explained share, so only the spread is taken from it.
        low, high = effects[0] + np.quantile(effects[1:], [0.025, 0.975]) - np.median(effects[1:])
        rows.append((name, *np.clip([effects[0], low, high], 0, 1)))
    table = pd.DataFrame(rows, columns=["parameter", "effect", "low", "high"])
    return table.sort_values("effect", ascending=False, kind="stable", ignore_index=True)


def _basis(drawn: NDArray[Any]) -> NDArray[Any]:
    labels, which = np.unique(drawn, return_inverse=True)
    if drawn.dtype.kind not in "fi" or len(labels) <= 4:
        return np.eye(len(labels))[which]
    return np.polynomial.legendre.legvander(2 * which / (len(labels) - 1) - 1, 3)


def _explained(basis: NDArray[Any], ranks: NDArray[Any], weights: NDArray[Any]) -> NDArray[Any]:
    """The adjusted R² of a weighted least-squares fit, for each row of weights."""
    count, terms = basis.shape
    centred = ranks - (weights @ ranks / count)[:, None]
    total = (weights * centred**2).sum(axis=1)
    moments = (weights * centred) @ basis
    gram = np.einsum("rn,ni,nj->rij", weights, basis, basis, optimize=True)
    fitted = np.einsum("ri,rij,rj->r", moments, np.linalg.pinv(gram, hermitian=True), moments)
    if count <= terms:
        return np.zeros(len(weights))
    left = 1 - np.divide(fitted, total, out=np.zeros_like(total), where=total > 1e-9)
    return 1 - left * (count - 1) / (count - terms)
