"""Models ranked by figures, with intervals from resampling the records."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats

_NEGLIGIBLE = 1e-3  # a lead that rounding in a file could make
_FEWEST = 3  # records, for any lead to count
_ALL = 1000  # resamples


def _errors(measured: Floats, model: Floats, counts: Floats) -> Floats:
    """In time, in frequency and overall, for each resample, from its means by bin."""

    def size(values: Floats) -> Floats:
        return np.asarray(np.einsum("rb,rbf->rf", counts, values**2))

    def relative(miss: Floats, scale: Floats) -> Floats:
        return np.asarray(miss / np.where(scale > 0, scale, np.where(miss > 0, miss, 1)))

    if measured.shape[2] > 3:  # band powers are compared as amplitudes
        measured, model = (np.dstack([x[..., :3], np.sqrt(x[..., 3:])]) for x in (measured, model))
    miss, scale = size(model - measured), size(measured)
    scale[:, 0] += scale[:, 1]  # a mean may be near zero, so it is judged against the whole signal
    time = np.sqrt(np.nanmean(relative(miss[:, :3], scale[:, :3]), axis=1))
    if measured.shape[2] == 3:
        return np.array([time, np.full_like(time, np.nan), time])
    frequency = np.sqrt(relative(miss[:, 3:].sum(axis=1), scale[:, 3:].sum(axis=1)))
    return np.array([time, frequency, (time + frequency) / 2])


def _ranks(errors: Floats, decisive: bool) -> Floats:
    """By model; the first column is the data's own. A model ties with the best of its group unless clearly worse."""
    ranks, leader = np.full(len(errors), np.nan), None
    for place, k in enumerate(np.argsort(errors[:, 0], kind="stable") if np.isfinite(errors).all() else ()):
        if leader is None or (decisive and np.quantile(errors[k] - errors[leader], 0.025) > _NEGLIGIBLE):
            leader, ranks[k] = k, place + 1
        ranks[k] = ranks[leader]
    return ranks


def rank_models(
    measured: ArrayLike, models: Mapping[str, ArrayLike], bins: ArrayLike, *, seed: int = 0
) -> pd.DataFrame:
    """One channel's models, best first, with `rank`, `error` and its 95 % interval; and the same in time and in frequency.

    Each source has a row a record: its mean, deviation and DEL, then any powers in bands of frequency.
    `bins` labels the records' wind bins. An error is the RMS difference of bin means over the measured
    RMS, so 0.02 for a model that is 2 % high throughout. Only records that every source has are used.
    """
    tables = [np.asarray(table, float) for table in (measured, *models.values())]
    if (
        not models
        or any(t.ndim != 2 or t.shape != tables[0].shape or t.shape[1] < 3 for t in tables)
        or np.shape(bins) != tables[0].shape[:1]
    ):
        raise InputError(
            "a ranking needs models, each with the measured records' rows and columns, and each row's bin"
        )
    sources = np.array(tables)
    shared = np.isfinite(sources[..., 0]).all(axis=0)
    sources, labels = sources[:, shared], np.asarray(bins)[shared]
    whole = np.isfinite(sources).all(axis=(0, 1))
    sources[..., ~whole] = np.nan
    sources = sources[..., whole | (np.arange(len(whole)) < 3)]
    if not (count := len(labels)):
        raise InputError("no record has the channel in every source")
    # Every source is resampled alike, so what they share cancels in their differences.
    weights = (
        np.random.default_rng(seed).multinomial(count, np.full(count, 1 / count), _ALL + 1).astype(float)
    )
    weights[0] = 1
    members = [labels == label for label in np.unique(labels)]
    counts = np.column_stack([weights[:, rows].sum(axis=1) for rows in members])
    means = (
        np.stack([weights[:, rows] @ sources[:, rows] for rows in members], axis=2)
        / np.maximum(counts, 1)[..., None]
    )
    errors = np.array([_errors(means[0], model, counts) for model in means[1:]])
    table: dict[str, object] = {"model": list(models)}
    for prefix, figure in (("", errors[:, 2]), ("time_", errors[:, 0]), ("frequency_", errors[:, 1])):
        # Resampling adds noise, and so error, of its own; only its spread is wanted.
        low, middle, high = np.quantile(figure, [0.025, 0.5, 0.975], axis=1)
        table[f"{prefix}rank"], table[f"{prefix}error"] = _ranks(figure, count >= _FEWEST), figure[:, 0]
        table[f"{prefix}error_low"] = np.maximum(figure[:, 0] + low - middle, 0)
        table[f"{prefix}error_high"] = figure[:, 0] + high - middle
    return pd.DataFrame(table).assign(records=count).sort_values("error", kind="stable", ignore_index=True)
