"""From raw strain to a section's moments in the nacelle's frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.gauges._tower import Tower, solve_where_known
from windtwin.gauges._turns import fit_turn, seconds

_DAY_S = 86400.0


@dataclass(frozen=True, kw_only=True)
class Gauge:
    """A vertical gauge in microstrain, tension positive, at a compass bearing from the tower's axis."""

    column: str
    section: str  # one of the tower's sections
    bearing_deg: float
    wall: Literal["inner", "outer"] = "inner"


@dataclass(kw_only=True)
class GaugeCheck:
    """What the turns show of a gauge. Gain and bearing are against the others of its section."""

    column: str
    section: str
    offset_microstrain: float
    drift_microstrain_day: float
    thermal_microstrain_c: float
    wander_microstrain: float  # of its zero from turn to turn, beyond drift and temperature
    gain: float
    bearing_error_deg: float
    fault: str = ""  # why it is left out, if it is


def _zero(turns: Floats, levels: Floats, rows: Floats) -> tuple[Floats, Floats, float]:
    """A gauge's zero at `rows`, its offset, drift and thermal slope, and its wander. Rows are (day, °C)."""
    known = np.isfinite(levels)
    if not known.any():
        return np.full(len(rows), np.nan), np.full(3, np.nan), np.nan
    centre = turns[known].mean(axis=0)
    design = np.c_[np.ones(known.sum()), turns[known] - centre]
    # Loose priors keep slopes at zero that one or two turns, or an even temperature, cannot fix.
    slopes = np.linalg.solve(design.T @ design + np.diag([0, 0.05, 0.02]), design.T @ levels[known])
    left = levels[known] - design @ slopes
    zero = slopes[0] + (rows - centre) @ slopes[1:] + np.interp(rows[:, 0], turns[known, 0], left)
    return zero, slopes, float(np.sqrt(left @ left / max(known.sum() - 3, 1)))


def _microstrain_per_knm(tower: Tower, gauge: Gauge) -> float:
    tubes, at = tower.structure.elements, tower.structure._element_at(tower.sections_z_m[gauge.section])
    outer, wall, young = (
        tubes._column(name)[at] for name in ("outer_diameter_m", "wall_m", "youngs_modulus_pa")
    )
    radius = outer / 2 - wall * (gauge.wall == "inner")
    return float(1e9 * radius / (young * np.pi / 64 * (outer**4 - (outer - 2 * wall) ** 4)))


def _odd_one_out(design: Floats, strains: Floats) -> int | None:
    """The gauge without which the others agree on a plane section under constant axial load."""

    def scatter(kept: list[int]) -> float:
        values = strains[kept][:, np.isfinite(strains[kept]).all(axis=0)]
        left = values - design[kept] @ np.linalg.pinv(design[kept]) @ values
        return float(np.sqrt(np.mean(left**2) * len(kept) / (len(kept) - 2))) if values.size else 0.0

    everyone = list(range(len(design)))
    if len(everyone) < 4:
        return None
    without = [scatter([j for j in everyone if j != k]) for k in everyone]
    return int(np.argmin(without)) if scatter(everyone) > max(3.0, 3 * min(without)) else None


def _section(
    tower: Tower,
    gauges: Sequence[Gauge],
    rows: pd.DataFrame,
    turns: Sequence[pd.DataFrame],
    conditions: tuple[Floats, Floats],
) -> tuple[Floats, list[GaugeCheck]]:
    """Bending as north + i · east of the side that it compresses, in kN m."""
    name, columns = gauges[0].section, [gauge.column for gauge in gauges]
    levels, swings = (
        np.array(part) for part in zip(*(fit_turn(turn, columns) for turn in turns), strict=True)
    )
    scale = np.array([_microstrain_per_knm(tower, gauge) for gauge in gauges])
    bearing = np.exp(1j * np.radians([gauge.bearing_deg for gauge in gauges]))
    # Parked, the tower leans to (fore-aft + i · side-side) · exp(i · downwind), and downwind is direction + 180°.
    swing = pd.DataFrame(swings.real).median().fillna(0) + 1j * pd.DataFrame(swings.imag).median().fillna(0)
    seen = np.conj(swing.to_numpy()) * bearing / scale
    common = seen[np.argmin(np.abs(seen[:, None] - seen).sum(axis=1))]
    common = np.mean(seen[np.abs(seen - common) <= 0.1 * abs(common)])
    expected = complex(*tower.parked_moments_knm()[:, list(tower.sections_z_m).index(name)])
    checkable = abs(common) * scale.mean() > 3  # microstrain: a balanced nacelle shows nothing
    if checkable and abs(expected) > 0 and abs(common / expected - 1) > 0.15:
        warn(
            f"Section {name}: the turns show {abs(common):.0f} kN m where [rna] gives {abs(expected):.0f}, "
            f"{np.angle(common / expected, deg=True):+.0f}° away; check [rna], the gauges' unit, sign and bearings, and north."
        )
    relative = seen / common if checkable else np.ones(len(gauges), complex)

    strains, checks = np.empty((len(gauges), len(rows))), []
    for k, gauge in enumerate(gauges):
        zero, slopes, wander = _zero(conditions[0], levels[:, k], conditions[1])
        raw = rows[gauge.column].to_numpy(float)
        strains[k] = raw - zero
        check = GaugeCheck(
            column=gauge.column,
            section=name,
            offset_microstrain=slopes[0],
            drift_microstrain_day=slopes[1],
            thermal_microstrain_c=slopes[2],
            wander_microstrain=wander,
            gain=abs(relative[k]),
            bearing_error_deg=-np.angle(relative[k], deg=True),
        )
        if np.isfinite(strains[k]).mean() < 0.1 or np.nanstd(raw) < 0.01 or not 0.5 < check.gain < 2:
            check.fault = "it is dead, or does not follow the turns"
        checks.append(check)
    unsteady = np.array(
        [
            np.hypot(c.wander_microstrain, 0.1 * c.drift_microstrain_day * np.ptp(conditions[1][:, 0]))
            for c in checks
        ]
    )
    worst = int(np.argmax(np.nan_to_num(unsteady)))
    if sum(not c.fault for c in checks) > 3 and unsteady[worst] > max(
        8.0, 5 * np.median(np.delete(np.nan_to_num(unsteady), worst))
    ):
        checks[worst].fault = "its zero drifts far more than the others'"

    # Small differences are within what the turns can tell; larger ones are corrected, and named.
    far = np.abs(relative - 1) > 0.03
    response = -scale * bearing * np.where(far, np.conj(relative), 1)
    design = np.c_[response.real, response.imag]
    while (
        odd := _odd_one_out(design[good := np.flatnonzero([not c.fault for c in checks])], strains[good])
    ) is not None:
        checks[good[odd]].fault = "it drifts or sticks between the turns, and disagrees with the others"
    for check, corrected in zip(checks, far, strict=True):
        if check.fault:
            warn(f"Gauge {check.column} is left out: {check.fault}.")
        elif corrected:
            warn(
                f"Gauge {check.column} is corrected for a gain of {check.gain:.2f}, and for sitting "
                f"{check.bearing_error_deg:+.1f}° from its bearing."
            )
    if len(good) < 3:
        faulty = ", ".join(check.column for check in checks if check.fault)
        raise InputError(
            f"section {name} has {len(good)} sound gauges, and needs three"
            + (faulty and f"; faulty: {faulty}")
        )
    return solve_where_known(np.c_[design[good], np.ones(len(good))], strains[good])[:2], checks


def section_moments(
    tower: Tower, gauges: Sequence[Gauge], rows: pd.DataFrame, turns: Sequence[pd.DataFrame]
) -> tuple[pd.DataFrame, list[GaugeCheck]]:
    """`<section>_fore_aft_knm` and `<section>_side_side_knm` for each row, and each gauge's check.

    `rows` and the turns have `time`, `nacelle_direction_deg` (the bearing that the rotor faces), the gauges'
    columns, and if possible `temperature_c`. Over a turn, bending averages out and leaves each gauge's zero.
    """
    if not turns:
        raise InputError("no full turn of the parked nacelle was found, so the gauges' zeros are unknown")
    turns = sorted(turns, key=lambda turn: turn["time"].iloc[0])
    warm = all("temperature_c" in table and table["temperature_c"].notna().any() for table in (rows, *turns))
    at_turns = np.array(
        [[seconds(t["time"]).mean() / _DAY_S, t["temperature_c"].mean() if warm else 0.0] for t in turns]
    )
    days = seconds(rows["time"]) / _DAY_S
    at_rows = np.c_[
        days, rows["temperature_c"].interpolate(limit=6, limit_area="inside") if warm else np.zeros(len(rows))
    ]
    if not warm or len(turns) < 4:
        warn(
            f"With {len(turns)} turns{'' if warm else ' and no temperature'}, the gauges' thermal effect is not reliably removed."
        )
    if (beyond := max(at_turns[0, 0] - days.min(), days.max() - at_turns[-1, 0])) > 30:
        warn(
            f"Strain reaches {beyond:.0f} days beyond the first or last turn, where the gauges' drift is extrapolated."
        )
    downwind = -np.exp(1j * np.radians(rows["nacelle_direction_deg"].to_numpy(float)))
    columns, checks = {}, []
    for name in dict.fromkeys(gauge.section for gauge in gauges):
        (north, east), found = _section(
            tower, [g for g in gauges if g.section == name], rows, turns, (at_turns, at_rows)
        )
        turned = (north + 1j * east) / downwind
        columns[f"{name}_fore_aft_knm"], columns[f"{name}_side_side_knm"] = turned.real, turned.imag
        checks += found
    return pd.DataFrame(columns, index=rows.index), checks
