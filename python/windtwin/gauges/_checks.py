"""Gauges, and the tests that find a faulty one among those of a section."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windtwin._display import Brief
from windtwin._types import Floats

LEAST_GAUGES = 3  # a plane section has three unknowns: two moments and the axial strain

# The limits of the tests were chosen by trial.
_LEAST_KNOWN_SHARE = 0.1  # of the rows
_LEAST_STD_MICROSTRAIN = 0.01  # less than any live amplifier's noise
_PLAUSIBLE_GAIN = (0.5, 2)

_UNSURE_SHARE_OF_DRIFT = 0.1  # the share of a fitted drift that may be wrong between the turns
_UNSTEADY_MICROSTRAIN = 8.0  # a zero that is steadier than this is sound
_UNSTEADY_RATIO = 5  # to the median of the other gauges

_DISAGREEMENT_MICROSTRAIN = 3.0  # gauges that scatter less about a plane section agree
_DISAGREEMENT_RATIO = 3  # to their scatter without the odd one


@dataclass(frozen=True, kw_only=True)
class Gauge:
    """A vertical strain gauge on the tower's wall. It reads microstrain, with tension positive.

    Attributes:
        column: The name of its column in the tables of strain.
        section: The name of its section, which is one of the tower's `sections_z_m`.
        bearing_deg: Its compass bearing from the tower's axis, in degrees clockwise from north.
        wall: Whether it is on the "inner" or the "outer" face of the wall.
    """

    column: str
    section: str
    bearing_deg: float
    wall: Literal["inner", "outer"] = "inner"


@dataclass(repr=False, kw_only=True)
class GaugeCheck(Brief):
    """What the turns of the nacelle show of a gauge. `pandas.DataFrame` makes a table of a list of these.

    Attributes:
        column: The name of the gauge's column.
        section: The name of its section.
        offset_microstrain: Its zero at the turns' mean time and temperature, in microstrain.
        drift_microstrain_day: The drift of its zero, in microstrain a day.
        thermal_microstrain_c: The change of its zero with temperature, in microstrain per °C.
        wander_microstrain: The scatter of its zero from turn to turn beyond those two effects, in microstrain.
        gain: Its gain over that of the other gauges of its section.
        bearing_error_deg: How far it sits clockwise of its stated bearing, against those others, in degrees.
        fault: Why it is left out, or "" if it is sound.
    """

    column: str
    section: str
    offset_microstrain: float
    drift_microstrain_day: float
    thermal_microstrain_c: float
    wander_microstrain: float
    gain: float
    bearing_error_deg: float
    fault: str = ""


def sound_ones(checks: Sequence[GaugeCheck]) -> list[int]:
    """The indices of the gauges that have no fault so far."""
    return [index for index, check in enumerate(checks) if not check.fault]


def mark_if_dead(check: GaugeCheck, raw: Floats, zeroed: Floats) -> None:
    """Fault a gauge that is mostly missing, is constant, or has a gain far from the others'."""
    lowest_gain, highest_gain = _PLAUSIBLE_GAIN
    follows_the_turns = lowest_gain < check.gain < highest_gain
    is_missing = np.isfinite(zeroed).mean() < _LEAST_KNOWN_SHARE
    if is_missing or np.nanstd(raw) < _LEAST_STD_MICROSTRAIN or not follows_the_turns:
        check.fault = "it is dead, or does not follow the turns"


def mark_unsteady(checks: Sequence[GaugeCheck], span_days: float) -> None:
    """Fault the gauge whose zero is by far the least steady, if the section can spare one."""
    if len(sound_ones(checks)) <= LEAST_GAUGES:
        return
    wander = [check.wander_microstrain for check in checks]
    drift = np.array([check.drift_microstrain_day for check in checks])
    unsure_drift = _UNSURE_SHARE_OF_DRIFT * drift * span_days
    unsteadiness = np.nan_to_num(np.hypot(wander, unsure_drift))
    worst = int(np.argmax(unsteadiness))
    usual = np.median(np.delete(unsteadiness, worst))
    if unsteadiness[worst] > max(_UNSTEADY_MICROSTRAIN, _UNSTEADY_RATIO * usual):
        checks[worst].fault = "its zero drifts far more than the others'"


def mark_disagreeing(checks: Sequence[GaugeCheck], design: Floats, strains: Floats) -> None:
    """Fault, one by one, the gauges without which the others agree on a plane section under constant axial load.

    `design` has each gauge's response to the two moments, and `strains` each gauge's zeroed readings.
    """
    sound = sound_ones(checks)
    while len(sound) > LEAST_GAUGES:
        scatter_without = {}
        for gauge in sound:
            others = [other for other in sound if other != gauge]
            scatter_without[gauge] = _scatter(design[others], strains[others])
        odd = min(sound, key=scatter_without.__getitem__)
        limit = max(_DISAGREEMENT_MICROSTRAIN, _DISAGREEMENT_RATIO * scatter_without[odd])
        if not _scatter(design[sound], strains[sound]) > limit:
            return
        checks[odd].fault = "it drifts or sticks between the turns, and disagrees with the others"
        sound.remove(odd)


def _scatter(design: Floats, strains: Floats) -> float:
    """The standard deviation of some gauges about the bending that fits them best, in microstrain."""
    complete = strains[:, np.isfinite(strains).all(axis=0)]
    if not complete.size:
        return 0.0
    residuals = complete - design @ np.linalg.pinv(design) @ complete
    gauges, unknowns = design.shape
    variance = np.mean(residuals**2) * gauges / (gauges - unknowns)
    return float(np.sqrt(variance))
