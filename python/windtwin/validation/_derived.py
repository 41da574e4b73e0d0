"""Channels that no sensor gives directly. Axes and signs are OpenFAST's."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats


@dataclass(frozen=True, eq=False)
class BladeCalibration:
    """(flap, edge) moments = `matrix` · (raw signals − `offsets`). The matrix's corners are the cross-talk."""

    matrix: ArrayLike
    offsets: ArrayLike = (0.0, 0.0)

    @classmethod
    def fit(cls, raw: ArrayLike, moments: ArrayLike) -> BladeCalibration:
        """From rows of (flap, edge) signals under known moments."""
        signals, known = np.asarray(raw, float), np.asarray(moments, float)
        if (
            signals.shape != known.shape
            or signals.shape[1:] != (2,)
            or not np.isfinite(signals + known).all()
        ):
            raise InputError("a calibration needs two signals and two moments in every row")
        loads = known - known.mean(axis=0)
        if len(known) < 3 or not loads.any(axis=0).all() or np.linalg.cond(loads / loads.std(axis=0)) > 1e3:
            raise InputError("the calibration's flap and edge moments do not vary apart from each other")
        response = np.linalg.lstsq(loads, signals - signals.mean(axis=0), rcond=None)[
            0
        ].T  # the noise is the signals'
        if np.linalg.cond(response) > 1e8:
            raise InputError("the calibration's signals do not follow its moments")
        return cls(np.linalg.inv(response), signals.mean(axis=0) - response @ known.mean(axis=0))

    def moments(self, flap_raw: ArrayLike, edge_raw: ArrayLike) -> tuple[Floats, Floats]:
        if np.shape(self.matrix) != (2, 2) or np.shape(self.offsets) != (2,):
            raise InputError("a blade calibration has a matrix of two by two, and two offsets")
        raw = np.column_stack([flap_raw, edge_raw]) - np.asarray(self.offsets, float)
        flap, edge = np.asarray(self.matrix, float) @ raw.T
        return flap, edge


def _turned(first: ArrayLike, second: ArrayLike, angle_deg: ArrayLike) -> tuple[Floats, Floats]:
    a, b, angle = np.asarray(first, float), np.asarray(second, float), np.radians(angle_deg)
    cos, sin = np.cos(angle), np.sin(angle)
    return a * cos - b * sin, a * sin + b * cos


def root_to_rotor_frame(edge: ArrayLike, flap: ArrayLike, pitch_deg: ArrayLike) -> tuple[Floats, Floats]:
    """In-plane and out-of-plane moments (RootMxc, RootMyc) from the pitched frame's (RootMxb, RootMyb)."""
    return _turned(edge, flap, np.negative(pitch_deg))


def root_to_blade_frame(
    in_plane: ArrayLike, out_of_plane: ArrayLike, pitch_deg: ArrayLike
) -> tuple[Floats, Floats]:
    """The inverse of `root_to_rotor_frame`."""
    return _turned(in_plane, out_of_plane, pitch_deg)


def shaft_to_fixed_frame(my: ArrayLike, mz: ArrayLike, azimuth_deg: ArrayLike) -> tuple[Floats, Floats]:
    """Tilt and yaw moments (LSSGagMys, LSSGagMzs) from the rotating ones. At zero azimuth the frames agree."""
    return _turned(my, mz, azimuth_deg)


def tip_deflection(
    microstrain: ArrayLike, span_m: ArrayLike, distance_m: ArrayLike, length_m: float
) -> Floats:
    """∫ curvature · (length − s) ds in metres, from a column of bending strain for each station.

    `distance_m` is each gauge's from the neutral axis: positive on the side that a positive deflection
    stretches. The curvature is a cubic spline through the stations and zero at the free tip.
    """
    from scipy.interpolate import CubicSpline

    span, strain = np.asarray(span_m, float), np.asarray(microstrain, float)
    if (
        span.ndim != 1
        or len(span) < 3
        or span[0] < 0
        or span[-1] >= length_m
        or not (np.diff(span) > 0).all()
    ):
        raise InputError(
            "tip deflection needs at least three stations, in order from the root and short of the tip"
        )
    if (
        strain.shape[-1:] != span.shape
        or np.shape(distance_m) not in ((), span.shape)
        or not np.all(distance_m)
    ):
        raise InputError("each station needs a strain, and a distance from the neutral axis that is not zero")
    if span[0] > 0.15 * length_m or span[-1] < 0.6 * length_m:
        raise InputError("the stations must reach from within 15 % of the root to 60 % of the blade")
    shape = CubicSpline(np.r_[span, length_m], np.eye(len(span) + 1)[:, :-1])
    slope, deflection = shape.antiderivative(1), shape.antiderivative(2)
    weights = deflection(length_m) - deflection(0) - length_m * slope(0)
    return np.asarray(strain @ (1e-6 * weights / np.asarray(distance_m, float)))
