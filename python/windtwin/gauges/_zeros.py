"""A gauge's zero between the turns.

The zero is offset + drift · (day − mean day) + thermal · (temperature − mean temperature), fitted to the gauge's
level in each turn. What the fit leaves at the turns is interpolated in time, and added.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windtwin._errors import warn
from windtwin._types import Floats
from windtwin._units import DAY_S
from windtwin._words import counted
from windtwin.gauges._turns import seconds

# Loose priors on the offset, the drift (in day²) and the thermal slope (in K²), chosen by trial. They keep at zero
# a slope that one or two turns, or an even temperature, cannot fix.
_PRIORS = np.diag([0, 0.05, 0.02])
_UNKNOWNS = 3
_LEAST_TURNS_FOR_THERMAL = _UNKNOWNS + 1
_LONGEST_TEMPERATURE_GAP = 6  # rows that are bridged, which is an hour of ten-minute means
_LONGEST_EXTRAPOLATION_DAYS = 30  # beyond the turns without a warning; a judgement


@dataclass(frozen=True)
class Conditions:
    """What a zero depends on, as rows of the day and the temperature in °C."""

    at_turns: Floats
    at_rows: Floats

    @property
    def span_days(self) -> float:
        return float(np.ptp(self.at_rows[:, 0]))


@dataclass(frozen=True)
class Zero:
    """One gauge's zero, in microstrain."""

    at_rows: Floats
    offset: float = np.nan
    drift_per_day: float = np.nan
    thermal_per_c: float = np.nan
    wander: float = np.nan  # the standard deviation that the fit leaves at the turns


def _has_temperature(table: pd.DataFrame) -> bool:
    return "temperature_c" in table and bool(table["temperature_c"].notna().any())


def conditions_of(rows: pd.DataFrame, turns: Sequence[pd.DataFrame]) -> Conditions:
    """The conditions, with a warning where they cannot fix the zeros well. The turns are in order of time."""
    turn_days = np.array([seconds(turn["time"]).mean() / DAY_S for turn in turns])
    row_days = seconds(rows["time"]) / DAY_S
    turn_temperatures = np.zeros(len(turns))
    row_temperatures = np.zeros(len(rows))
    has_temperature = all(_has_temperature(table) for table in (rows, *turns))
    if has_temperature:
        turn_temperatures[:] = [turn["temperature_c"].mean() for turn in turns]
        row_temperatures[:] = rows["temperature_c"].interpolate(
            limit=_LONGEST_TEMPERATURE_GAP, limit_area="inside"
        )

    if not has_temperature or len(turns) < _LEAST_TURNS_FOR_THERMAL:
        evidence = counted(len(turns), "turn")
        if not has_temperature:
            evidence += " and no temperature"
        warn(f"With {evidence}, the gauges' thermal effect is not reliably removed.")
    days_before = turn_days[0] - row_days.min()
    days_after = row_days.max() - turn_days[-1]
    days_beyond = max(days_before, days_after)
    if days_beyond > _LONGEST_EXTRAPOLATION_DAYS:
        warn(
            f"Strain reaches {days_beyond:.0f} days beyond the first or last turn, "
            "where the gauges' drift is extrapolated."
        )
    at_turns = np.column_stack([turn_days, turn_temperatures])
    at_rows = np.column_stack([row_days, row_temperatures])
    return Conditions(at_turns, at_rows)


def fit_zero(levels: Floats, conditions: Conditions) -> Zero:
    """A gauge's zero from its level in each turn, of which any may be NaN."""
    rows = conditions.at_rows
    known = np.isfinite(levels)
    if not known.any():
        return Zero(np.full(len(rows), np.nan))
    levels = levels[known]
    turns = conditions.at_turns[known]
    centre = turns.mean(axis=0)
    design = np.column_stack([np.ones(len(turns)), turns - centre])
    fitted = np.linalg.solve(design.T @ design + _PRIORS, design.T @ levels)
    offset, drift, thermal = fitted
    residuals = levels - design @ fitted
    trend = offset + (rows - centre) @ fitted[1:]
    between_turns = np.interp(rows[:, 0], turns[:, 0], residuals)
    degrees_of_freedom = max(len(turns) - _UNKNOWNS, 1)
    wander = float(np.sqrt(residuals @ residuals / degrees_of_freedom))
    return Zero(trend + between_turns, offset, drift, thermal, wander)
