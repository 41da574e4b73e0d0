"""Polars, and their corrections for a turning blade."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats


@dataclass(frozen=True, eq=False)
class Polar:
    """Lift, drag and quarter-chord moment coefficients against an increasing angle of attack."""

    alpha_deg: Floats
    cl: Floats
    cd: Floats
    cm: Floats

    @classmethod
    def _from_core(cls, polar: _core.Polar) -> Polar:
        return cls(np.degrees(polar.alpha).round(9), polar.cl, polar.cd, polar.cm)

    def _to_core(self) -> _core.Polar:
        return _core.Polar(np.radians(self.alpha_deg), self.cl, self.cd, self.cm)


def correct_for_rotation(
    polar: Polar,
    *,
    radius_ratio: float,
    chord_ratio: float,
    tip_speed_ratio: float,
    model: Literal["du-selig", "snel"] = "du-selig",
) -> Polar:
    """Delay stall as rotation does at r/R = `radius_ratio` and c/r = `chord_ratio`; drag follows Eggers."""
    if model not in ("du-selig", "snel"):
        raise InputError(f"the stall delay model is 'du-selig' or 'snel', not '{model}'")
    return Polar._from_core(
        _core.correct_for_rotation(
            polar._to_core(), radius_ratio, chord_ratio, tip_speed_ratio, model == "snel"
        )
    )


def extend_to_full_circle(polar: Polar, max_drag: float = 1.3) -> Polar:
    """Viterna's extension to ±180°."""
    return Polar._from_core(_core.extend_to_full_circle(polar._to_core(), max_drag))
