"""Models ranked by their errors, with intervals from resampling the records.

Each figure of a record (its mean, deviation, DEL, or amplitude in a band) is averaged by wind bin. With n
records in a bin, a model's error in a figure is

    error² = Σ n · (model − measured)² / Σ n · measured²        over the bins

The error in time is the RMS of this over the mean, the deviation and the DEL. For the error in frequency
both sums also run over the bands. The overall error is the mean of the two. The intervals are a bootstrap's:
the records are drawn again with replacement, and the same draws serve every source.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError
from windtwin._types import Floats

_TIME_FIGURES = 3  # the mean, the deviation and the DEL, which come before any bands
_NEGLIGIBLE_LEAD = 1e-3  # of error; rounding in a file could make one as large
_FEWEST_RECORDS = 3  # for any lead to count; fewer have too few distinct resamples
_RESAMPLES = 1000  # a usual number for a 95 % interval
_LOW_QUANTILE = 0.025
_HIGH_QUANTILE = 0.975


def rank_models(
    measured: ArrayLike, models: Mapping[str, ArrayLike], bins: ArrayLike, *, seed: int = 0
) -> pd.DataFrame:
    """Rank the models of one channel by how near they come to the measurements.

    An error is the RMS difference of the bin means over the measured RMS, so it is 0.02 for a model that is
    2 % high throughout. Only the records that every source has are used.

    Args:
        measured: A row for each record: its mean, standard deviation and damage equivalent load in the
            channel's unit, and then any powers in bands of frequency. A missing record is NaN.
        models: By each model's name, a table of the same rows and columns.
        bins: Each record's wind bin, as any label.
        seed: The seed of the resampling.

    Returns:
        A row for each `model`, best first, with its `rank`, its `error`, and the 95 % interval from
        `error_low` to `error_high`. The same four columns follow with `time_` and with `frequency_` in
        front, and then the number of `records`. Models share a rank unless one is significantly worse.

    Raises:
        InputError: If the tables differ in shape, or no record is in all of them.
    """
    figures, labels = _shared_records([measured, *models.values()], bins)
    counts, bin_means = _resampled(figures, labels, seed)
    errors = np.array([_errors(bin_means[0], model, counts) for model in bin_means[1:]])
    in_time, in_frequency, overall = errors.transpose(1, 0, 2)

    table: dict[str, object] = {"model": list(models)}
    decisive = len(labels) >= _FEWEST_RECORDS
    for prefix, resampled in {"": overall, "time_": in_time, "frequency_": in_frequency}.items():
        error = resampled[:, 0]
        # Resampling adds noise, and so error, of its own; only its spread is wanted.
        low, middle, high = np.quantile(resampled, [_LOW_QUANTILE, 0.5, _HIGH_QUANTILE], axis=1)
        table[f"{prefix}rank"] = _ranks(resampled, decisive=decisive)
        table[f"{prefix}error"] = error
        table[f"{prefix}error_low"] = np.maximum(error + low - middle, 0)
        table[f"{prefix}error_high"] = error + high - middle
    table["records"] = len(labels)
    return pd.DataFrame(table).sort_values("error", kind="stable", ignore_index=True)


def _shared_records(sources: list[ArrayLike], bins: ArrayLike) -> tuple[Floats, NDArray[Any]]:
    """The figures by source, record and kind, of the records that all sources have, and those records' bins."""
    tables = [np.asarray(table, float) for table in sources]
    shape = tables[0].shape
    are_alike = len(tables) > 1 and all(table.shape == shape for table in tables)
    have_figures = len(shape) == 2 and shape[1] >= _TIME_FIGURES
    if not are_alike or not have_figures or np.shape(bins) != shape[:1]:
        raise InputError(
            "a ranking needs models, each with the measured records' rows and columns, and each row's bin"
        )
    figures = np.array(tables)
    in_all = np.isfinite(figures[..., 0]).all(axis=0)
    if not in_all.any():
        raise InputError("no record has the channel in every source")
    figures = figures[:, in_all]

    # A figure that is missing anywhere counts nowhere. Those in time keep their place, as NaN.
    complete = np.isfinite(figures).all(axis=(0, 1))
    figures[..., ~complete] = np.nan
    kept = complete.copy()
    kept[:_TIME_FIGURES] = True
    return figures[..., kept], np.asarray(bins)[in_all]


def _resampled(figures: Floats, labels: NDArray[Any], seed: int) -> tuple[Floats, Floats]:
    """The records by resample and bin, and the means by source, resample, bin and figure.

    The first resample is the data itself. Every source is resampled alike, so what they share cancels in
    their differences.
    """
    records = len(labels)
    chances = np.full(records, 1 / records)
    draws = np.random.default_rng(seed).multinomial(records, chances, _RESAMPLES + 1).astype(float)
    draws[0] = 1
    bin_counts = []
    bin_sums = []
    for label in np.unique(labels):
        members = labels == label
        bin_counts.append(draws[:, members].sum(axis=1))
        bin_sums.append(draws[:, members] @ figures[:, members])
    counts = np.column_stack(bin_counts)
    means = np.stack(bin_sums, axis=2) / np.maximum(counts, 1)[..., None]
    return counts, means


def _errors(measured: Floats, model: Floats, counts: Floats) -> Floats:
    """The errors in time, in frequency and overall, for each resample."""
    measured = _with_amplitudes(measured)
    model = _with_amplitudes(model)
    miss = _sum_of_squares(model - measured, counts)
    scale = _sum_of_squares(measured, counts)
    scale[:, 0] += scale[:, 1]  # a mean may be near zero, so it is judged against the whole signal

    time_miss, band_miss = np.hsplit(miss, [_TIME_FIGURES])
    time_scale, band_scale = np.hsplit(scale, [_TIME_FIGURES])
    in_time = np.sqrt(np.nanmean(_relative(time_miss, time_scale), axis=1))
    if band_miss.size == 0:
        return np.array([in_time, np.full_like(in_time, np.nan), in_time])
    in_frequency = np.sqrt(_relative(band_miss.sum(axis=1), band_scale.sum(axis=1)))
    return np.array([in_time, in_frequency, (in_time + in_frequency) / 2])


def _with_amplitudes(means: Floats) -> Floats:
    """Band powers are compared as amplitudes, so that they scale as the other figures do."""
    in_time, powers = np.dsplit(means, [_TIME_FIGURES])
    if powers.size == 0:
        return means
    return np.dstack([in_time, np.sqrt(powers)])


def _sum_of_squares(means: Floats, counts: Floats) -> Floats:
    """By resample (r) and figure (f), over the bins (b)."""
    return np.asarray(np.einsum("rb,rbf->rf", counts, means**2))


def _relative(miss: Floats, scale: Floats) -> Floats:
    """Where the measurements are all zero, any miss is an error of 1."""
    without_scale = np.where(miss > 0, miss, 1)
    return np.asarray(miss / np.where(scale > 0, scale, without_scale))


def _ranks(errors: Floats, *, decisive: bool) -> Floats:
    """From errors by model and resample. A model ties with the best of its group unless it is clearly worse."""
    ranks = np.full(len(errors), np.nan)
    if not np.isfinite(errors).all():
        return ranks
    best_first = np.argsort(errors[:, 0], kind="stable")
    leader = best_first[0]
    rank = 1
    for place, model in enumerate(best_first, start=1):
        least_lead = np.quantile(errors[model] - errors[leader], _LOW_QUANTILE)
        if decisive and least_lead > _NEGLIGIBLE_LEAD:
            leader = model
            rank = place
        ranks[model] = rank
    return ranks
