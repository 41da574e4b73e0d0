"""A load campaign that comes as tables of ten-minute statistics."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windtwin._errors import InputError, concerning
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.validate import campaign, channels, conditions
from windtwin._pipeline.stages.validate.campaign import MEASURED, Dropped, Summary
from windtwin._pipeline.stages.validate.settings import Statistics, Validation
from windtwin._types import Floats
from windtwin.io import Table, read_table

_KEYS = ("mean", "std", "min", "max", "equivalent_load")


def files(context: Context, given: Statistics) -> dict[str, Path]:
    entries = {key: getattr(given, key) for key in _KEYS}
    return {
        key: context.project.file(entry.file, f"[validation.statistics] {key}")
        for key, entry in entries.items()
        if entry
    }


def _faults(values: Floats, settings: Validation, units: Mapping[str, str]) -> NDArray[np.str_]:
    """By record and channel."""
    mean, std, low, high, _ = np.moveaxis(values, 2, 0)
    free = np.array(
        [settings.screen and not campaign.may_hold(c, units[c.column]) for c in settings.channels]
    )
    slack = 1e-6 * np.abs(mean)
    tests = {
        "gap: a statistic is missing": np.isnan(mean + std),
        "inconsistent: its statistics contradict each other": (std < 0)
        | (low > mean + slack)
        | (high < mean - slack),
        "stuck: it does not vary": free & (std == 0),
        "spike: an extreme is over 20 deviations out": free
        & (np.fmax(high - mean, mean - low) > 20 * std + slack),
    }
    return np.select(list(tests.values()), list(tests), "")


def _labels(context: Context, settings: Validation, means: Table, count: int) -> tuple[list[str], Floats]:
    """Each row's name and start."""
    start, labels = np.full(count, np.nan), [f"row_{k + 1}" for k in range(count)]
    if settings.time:
        stamps = means.times(settings.time, sources.clock_of(context, settings))
        start = np.where(
            stamps.isna(), np.nan, stamps.asi8 / 1e6 - settings.record_s * (settings.stamps == "end")
        )
        labels = list(stamps.strftime("%Y%m%dT%H%M%SZ").fillna("undated"))
    named = settings.statistics and settings.statistics.record
    return list(means.labels(named)) if named else labels, start


def read(
    context: Context, settings: Validation, given: Statistics
) -> tuple[list[Summary], list[Dropped], dict[str, str]]:
    """The records, what is dropped, and the channels' units."""
    tables = {key: read_table(path) for key, path in files(context, given).items()}
    means, suffix = tables["mean"], given.mean.suffix

    def columns(key: str, names: Mapping[str, str]) -> list[channels.Quantity]:
        full = [name + getattr(given, key).suffix for name in names]
        return [
            (values, tables[key].unit(name))
            for name, values in zip(full, tables[key].numbers(full), strict=True)
        ]

    extras = {
        name: unit
        for name, unit in conditions.wanted(settings).items()
        if name == settings.wind or name + suffix in means
    }
    around = {
        name: conditions.converted(column, extras[name], means.path)
        for name, column in zip(extras, columns("mean", extras), strict=True)
    }
    around[conditions.WIND_STD] = conditions.converted(
        columns("std", {settings.wind: ""})[0], "m/s", tables["std"].path
    )
    units = {
        channel.column: channel.unit or means.unit(channel.column + suffix) for channel in settings.channels
    }
    count = len(around[settings.wind])
    values = np.full((count, len(units), len(_KEYS)), np.nan)
    for key, table in tables.items():
        with concerning(table.path):
            for k, (column, unit) in enumerate(zip(columns(key, units), units.values(), strict=True)):
                if len(column[0]) != count:
                    raise InputError(f"it has {len(column[0])} rows, and the means have {count}")
                values[:, k, _KEYS.index(key)] = channels.in_unit(column, unit)
    faults, (labels, start) = _faults(values, settings, units), _labels(context, settings, means, count)
    values[faults != ""] = np.nan
    summaries: dict[str, Summary] = {}
    dropped: list[Dropped] = []
    for k, label in enumerate(labels):
        own = {name: float(column[k]) for name, column in around.items()}
        if label in summaries:
            dropped.append((MEASURED, label, "", "repeat: an earlier row has its name"))
        elif not (own[settings.wind] > 0 and own[conditions.WIND_STD] > 0):
            dropped.append((MEASURED, label, "", "stuck in the wind: it is missing, calm or constant"))
        else:
            dropped += [
                (MEASURED, label, name, str(fault))
                for name, fault in zip(units, faults[k], strict=True)
                if fault
            ]
            summaries[label] = Summary(
                label, means.path.name, values[k], None, start[k], settings.record_s, own
            )
    return list(summaries.values()), dropped, units
