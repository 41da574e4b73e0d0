"""Polars from outlines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import RPM
from windtwin.aero._airfoil import Airfoil
from windtwin.aero._polar import Polar, correct_for_rotation, extend_to_full_circle

VISCOSITY = 1.461e-5  # m²/s, standard air at 15 °C
SPEED_OF_SOUND = 340.3  # m/s, likewise
CYLINDER_DRAG = 0.5  # past the drag crisis
THICKEST_AIRFOIL = 0.5  # beyond this no panel method holds, and polars blend into the cylinder's
ROUND = 0.9

Predictor = Callable[[Sequence[Airfoil], Floats, Floats, float], list[Polar]]


@dataclass(frozen=True, kw_only=True)
class PolarSettings:
    """The operating point that polars are made for, and how."""

    wind_m_s: float
    rotor_rpm: float
    transition: float = 0.1  # forced on both sides at this share of the chord; 1 leaves it free
    stall_delay: Literal["du-selig", "snel", "none"] = "du-selig"
    max_drag: float = 1.3

    def _flow(self, radius_m: Floats, chord_m: Floats) -> tuple[Floats, Floats]:
        """Reynolds and Mach numbers, with an axial induction of 1/3."""
        speed = np.hypot(self.wind_m_s * 2 / 3, self.rotor_rpm * RPM * radius_m)
        return speed * chord_m / VISCOSITY, speed / SPEED_OF_SOUND


def predict_polar(
    airfoil: Airfoil,
    reynolds: float,
    mach: float = 0.0,
    *,
    transition: float = 0.1,
    alpha_deg: ArrayLike | None = None,
) -> Polar:
    """NeuralFoil's two-dimensional polar, by default from −20° to 20°, with Prandtl–Glauert's factor."""
    import neuralfoil

    if not (reynolds > 0 and 0 <= mach < 0.7 and 0 <= transition <= 1):
        raise InputError(
            "a polar needs a positive Reynolds number, Mach under 0.7 and a transition in [0, 1]"
        )
    alpha = np.arange(-20, 20.25, 0.5) if alpha_deg is None else np.atleast_1d(np.asarray(alpha_deg, float))
    result = neuralfoil.get_aero_from_coordinates(
        airfoil.outline, alpha, reynolds, xtr_upper=transition, xtr_lower=transition, model_size="xxlarge"
    )
    factor = 1 / np.sqrt(1 - mach**2)
    return Polar(alpha, factor * result["CL"], result["CD"], factor * result["CM"])


def _neuralfoil(
    airfoils: Sequence[Airfoil], reynolds: Floats, mach: Floats, transition: float
) -> list[Polar]:
    return [
        predict_polar(*case, transition=transition) for case in zip(airfoils, reynolds, mach, strict=True)
    ]


def blade_polars(
    airfoils: Sequence[Airfoil],
    radius_m: ArrayLike,
    chord_m: ArrayLike,
    settings: PolarSettings,
    *,
    predictor: Predictor = _neuralfoil,
) -> list[Polar]:
    """A full-circle polar for each station from the root to the tip, at `radius_m` from the shaft.

    `predictor` maps airfoils, Reynolds numbers, Mach numbers and the transition to two-dimensional polars.
    """
    radius, chord = np.asarray(radius_m, float), np.asarray(chord_m, float)
    if radius.shape != (len(airfoils),) or chord.shape != radius.shape:
        raise InputError("each station needs an airfoil, a radius and a chord")
    thickness = np.array([airfoil.thickness_ratio for airfoil in airfoils])
    slender = np.flatnonzero(thickness <= THICKEST_AIRFOIL)
    if slender.size == 0:
        raise InputError("no station of the blade is thin enough to be an airfoil")
    reynolds, mach = settings._flow(radius[slender], chord[slender])
    flat = predictor([airfoils[k] for k in slender.tolist()], reynolds, mach, settings.transition)
    tip = radius.max()
    polars = []
    for k in range(len(airfoils)):
        nearest = int(np.argmin(np.abs(slender - k)))
        polar = flat[nearest]
        if settings.stall_delay != "none":
            polar = correct_for_rotation(
                polar,
                radius_ratio=radius[k] / tip,
                chord_ratio=chord[k] / radius[k],
                tip_speed_ratio=settings.rotor_rpm * RPM * tip / settings.wind_m_s,
                model=settings.stall_delay,
            )
        full = extend_to_full_circle(polar, settings.max_drag)
        kept = np.interp(thickness[k], [thickness[slender[nearest]], ROUND], [1.0, 0.0])
        polars.append(
            Polar(full.alpha_deg, kept * full.cl, kept * full.cd + (1 - kept) * CYLINDER_DRAG, kept * full.cm)
        )
    return polars
