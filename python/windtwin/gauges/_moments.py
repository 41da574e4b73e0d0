"""From raw strain to a section's moments in the nacelle's frame.

Horizontal vectors are complex numbers, north + i · east, and a bending moment M points to the side that it
compresses. A gauge at the bearing β and the radius r reads ε = ε_axial − (r / EI) Re(M · exp(−i β)) above its zero.
Least squares over a section's gauges gives M, and dividing by the downwind unit vector gives
fore-aft + i · side-side.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windtwin._errors import InputError, warn
from windtwin._types import Flags, Floats
from windtwin._words import counted
from windtwin.gauges._checks import (
    LEAST_GAUGES,
    Gauge,
    GaugeCheck,
    mark_disagreeing,
    mark_if_dead,
    mark_unsteady,
    sound_ones,
)
from windtwin.gauges._least_squares import solve_where_known
from windtwin.gauges._tower import Tower
from windtwin.gauges._turns import fit_turns
from windtwin.gauges._zeros import Conditions, Zero, conditions_of, fit_zero

Complexes = NDArray[np.complex128]

# These were chosen by trial. The last three are shares of the parked moment.
_LEAST_SWING_MICROSTRAIN = 3  # a better balanced nacelle shows nothing of the gauges' gains
_CONSENSUS_WIDTH = 0.1  # gauges this near the most central one make the section's consensus
_PARKED_MOMENT_TOLERANCE = 0.15  # a data sheet's mass and its centre may be this far out
_CORRECTED_FROM = 0.03  # a gauge's smaller differences from the consensus are within what the turns can tell


def _microstrain_per_knm(tower: Tower, gauge: Gauge) -> float:
    """r / EI at a gauge."""
    tube = tower.structure.properties_at(tower.sections_z_m[gauge.section])
    outer = tube.outer_diameter_m
    inner = outer - 2 * tube.wall_m
    stiffness = tube.youngs_modulus_pa * np.pi / 64 * (outer**4 - inner**4)
    radius = inner / 2 if gauge.wall == "inner" else outer / 2
    return float(1e9 * radius / stiffness)


def _median_over_turns(values: Floats) -> Floats:
    """Zero for a gauge that no turn has fitted."""
    return pd.DataFrame(values).median().fillna(0).to_numpy()


def _consensus(moments: Complexes) -> complex:
    """The mean of the values near the most central one, which a faulty gauge cannot pull away."""
    total_distance = np.abs(moments[:, None] - moments).sum(axis=1)
    central = moments[np.argmin(total_distance)]
    near = np.abs(moments - central) <= _CONSENSUS_WIDTH * abs(central)
    return complex(np.mean(moments[near]))


def _relative_responses(tower: Tower, section: str, parked: Complexes, scale: Floats) -> Complexes:
    """Each gauge's gain · exp(−i · bearing error), from the parked moment that it sees in the turns."""
    consensus = _consensus(parked)
    if not abs(consensus) * scale.mean() > _LEAST_SWING_MICROSTRAIN:
        return np.ones(len(parked), complex)
    index = list(tower.sections_z_m).index(section)
    expected = complex(*tower.parked_moments_knm()[:, index])
    if abs(expected) > 0:
        ratio = consensus / expected
        if abs(ratio - 1) > _PARKED_MOMENT_TOLERANCE:
            warn(
                f"Section {section}: the turns show {abs(consensus):.0f} kN m where [rna] gives {abs(expected):.0f}, "
                f"{np.angle(ratio, deg=True):+.0f}° away; check [rna], the gauges' unit, sign and bearings, and north."
            )
    return parked / consensus


def _check_of(gauge: Gauge, zero: Zero, relative_response: complex) -> GaugeCheck:
    return GaugeCheck(
        column=gauge.column,
        section=gauge.section,
        offset_microstrain=zero.offset,
        drift_microstrain_day=zero.drift_per_day,
        thermal_microstrain_c=zero.thermal_per_c,
        wander_microstrain=zero.wander,
        gain=abs(relative_response),
        bearing_error_deg=-np.angle(relative_response, deg=True),
    )


def _tell_of_faults(checks: Sequence[GaugeCheck], corrected: Flags) -> None:
    """Name the gauges that are left out or corrected, and refuse a section that has too few left."""
    for check, is_corrected in zip(checks, corrected, strict=True):
        if check.fault:
            warn(f"Gauge {check.column} is left out: {check.fault}.")
        elif is_corrected:
            warn(
                f"Gauge {check.column} is corrected for a gain of {check.gain:.2f}, and for sitting "
                f"{check.bearing_error_deg:+.1f}° from its bearing."
            )
    sound = len(sound_ones(checks))
    if sound < LEAST_GAUGES:
        message = f"section {checks[0].section} has {counted(sound, 'sound gauge')}, and needs three"
        faulty = [check.column for check in checks if check.fault]
        if faulty:
            message += f"; faulty: {', '.join(faulty)}"
        raise InputError(message)


def _bending(
    tower: Tower,
    gauges: Sequence[Gauge],
    rows: pd.DataFrame,
    turns: Sequence[pd.DataFrame],
    conditions: Conditions,
) -> tuple[Complexes, list[GaugeCheck]]:
    """One section's M in each row, in kN m, and its gauges' checks."""
    levels, swings = fit_turns(turns, [gauge.column for gauge in gauges])
    scale = np.array([_microstrain_per_knm(tower, gauge) for gauge in gauges])
    bearing = np.exp(1j * np.radians([gauge.bearing_deg for gauge in gauges]))
    # Parked, M is (fore-aft + i · side-side) · exp(i · downwind), and downwind is the nacelle's direction + 180°.
    swing = _median_over_turns(swings.real) + 1j * _median_over_turns(swings.imag)
    parked = np.conj(swing) * bearing / scale
    relative = _relative_responses(tower, gauges[0].section, parked, scale)

    strains = np.empty((len(gauges), len(rows)))
    checks = []
    for index, gauge in enumerate(gauges):
        zero = fit_zero(levels[:, index], conditions)
        raw = rows[gauge.column].to_numpy(float)
        strains[index] = raw - zero.at_rows
        check = _check_of(gauge, zero, relative[index])
        mark_if_dead(check, raw, strains[index])
        checks.append(check)
    mark_unsteady(checks, conditions.span_days)

    corrected = np.abs(relative - 1) > _CORRECTED_FROM
    response = -scale * bearing * np.where(corrected, np.conj(relative), 1)
    design = np.column_stack([response.real, response.imag])
    mark_disagreeing(checks, design, strains)
    _tell_of_faults(checks, corrected)

    sound = sound_ones(checks)
    with_axial = np.column_stack([design[sound], np.ones(len(sound))])
    north, east, _ = solve_where_known(with_axial, strains[sound])
    return north + 1j * east, checks


def section_moments(
    tower: Tower, gauges: Sequence[Gauge], rows: pd.DataFrame, turns: Sequence[pd.DataFrame]
) -> tuple[pd.DataFrame, list[GaugeCheck]]:
    """Zero and check the gauges by the turns of the nacelle, and turn their strain into bending moments.

    Over a turn, bending averages out and leaves each gauge's zero.

    Args:
        tower: The tower, whose `sections_z_m` has the gauges' sections.
        gauges: The gauges, three or more in each section.
        rows: The strain to convert: a table with `time`, `nacelle_direction_deg` (the compass bearing that the
            rotor faces), each gauge's column in microstrain, and if possible `temperature_c`.
        turns: The fast samples of each full turn of the parked nacelle, with the same columns, as `find_turns`
            gives them.

    Returns:
        A table with `<section>_fore_aft_knm` and `<section>_side_side_knm` for each of `rows`, and each gauge's
        check.

    Raises:
        InputError: If there is no turn, or a section has fewer than three sound gauges.

    Warns:
        InputWarning: Of each gauge that is corrected or left out, and where the zeros are unsure.
    """
    if not turns:
        raise InputError("no full turn of the parked nacelle was found, so the gauges' zeros are unknown")
    turns = sorted(turns, key=lambda turn: turn["time"].iloc[0])
    conditions = conditions_of(rows, turns)
    facing = np.radians(rows["nacelle_direction_deg"].to_numpy(float))
    downwind = -np.exp(1j * facing)
    sections: dict[str, list[Gauge]] = {}
    for gauge in gauges:
        sections.setdefault(gauge.section, []).append(gauge)

    columns = {}
    checks = []
    for name, its_gauges in sections.items():
        bending, its_checks = _bending(tower, its_gauges, rows, turns, conditions)
        in_nacelles_frame = bending / downwind
        columns[f"{name}_fore_aft_knm"] = in_nacelles_frame.real
        columns[f"{name}_side_side_knm"] = in_nacelles_frame.imag
        checks += its_checks
    return pd.DataFrame(columns, index=rows.index), checks
