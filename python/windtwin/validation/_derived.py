"""Channels that no sensor gives directly. Axes and signs are OpenFAST's.

Two moments in a frame that is turned by the angle θ become (a cos θ − b sin θ, a sin θ + b cos θ) in the
frame that is not. A blade clamped at its root, with the curvature κ = strain / distance from the neutral
axis, deflects at its tip by ∫ κ(s) · (length − s) ds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._labels import is_frame, labelled
from windtwin._types import Floats
from windtwin._units import MICROSTRAIN

# Condition numbers past which a calibration is refused. Both are generous: they catch a slip, not noise.
_WORST_LOADS = 1e3  # of the known moments, each over its own deviation
_WORST_RESPONSE = 1e8  # of the signals' response to them

# Beyond the gauges the curvature is extrapolated, so they must cover this much of the blade's length.
_FIRST_STATION_WITHIN = 0.15
_LAST_STATION_BEYOND = 0.6


@dataclass(frozen=True, eq=False, repr=False)
class BladeCalibration:
    """Turns a blade root's two bridge signals into moments: (flap, edge) = `matrix` · (raw − `offsets`).

    Attributes:
        matrix: Two rows of two, in the moments' unit over the signals'. The terms off its diagonal correct
            the cross-talk between the bridges.
        offsets: The flap and edge signals at zero moment.
    """

    matrix: ArrayLike
    offsets: ArrayLike = (0.0, 0.0)

    def __repr__(self) -> str:
        def figures(values: ArrayLike) -> str:
            text = np.array2string(np.asarray(values), separator=", ", formatter={"all": "{:.5g}".format})
            return " ".join(text.split())

        return f"BladeCalibration(matrix={figures(self.matrix)}, offsets={figures(self.offsets)})"

    @classmethod
    def fit(cls, raw: ArrayLike, moments: ArrayLike) -> BladeCalibration:
        """Fit a calibration by least squares to signals under known moments.

        Args:
            raw: A row of flap and edge signals for each load, of which there are at least three.
            moments: The known flap and edge moments in the same rows, in any one unit.

        Returns:
            The calibration, which gives moments in that unit.

        Raises:
            InputError: If the two moments do not vary apart from each other, or the signals do not follow.
        """
        signals = np.asarray(raw, float)
        known = np.asarray(moments, float)
        are_pairs = signals.shape == known.shape and signals.shape[1:] == (2,)
        if not are_pairs or not np.isfinite(signals + known).all():
            raise InputError("a calibration needs two signals and two moments in every row")
        mean_signals = signals.mean(axis=0)
        mean_moments = known.mean(axis=0)
        loads = known - mean_moments
        both_vary = len(known) >= 3 and loads.any(axis=0).all()
        if not both_vary or np.linalg.cond(loads / loads.std(axis=0)) > _WORST_LOADS:
            raise InputError("the calibration's flap and edge moments do not vary apart from each other")

        # The noise is in the signals, so they are fitted to the moments and the result is inverted.
        solution = np.linalg.lstsq(loads, signals - mean_signals, rcond=None)
        response = solution[0].T
        if np.linalg.cond(response) > _WORST_RESPONSE:
            raise InputError("the calibration's signals do not follow its moments")
        return cls(np.linalg.inv(response), mean_signals - response @ mean_moments)

    def moments(self, flap_raw: ArrayLike, edge_raw: ArrayLike) -> tuple[Floats, Floats]:
        """Apply the calibration.

        Args:
            flap_raw: The flap bridge's signal.
            edge_raw: The edge bridge's signal, at the same times.

        Returns:
            The flap and the edge moment, in the calibration's unit.

        Raises:
            InputError: If the matrix is not two by two, or there are not two offsets.
        """
        matrix = np.asarray(self.matrix, float)
        offsets = np.asarray(self.offsets, float)
        if matrix.shape != (2, 2) or offsets.shape != (2,):
            raise InputError("a blade calibration has a matrix of two by two, and two offsets")
        raw = np.column_stack([flap_raw, edge_raw]) - offsets
        flap, edge = matrix @ raw.T
        return flap, edge


def _turned(first: ArrayLike, second: ArrayLike, angle_deg: ArrayLike) -> tuple[Floats, Floats]:
    a = np.asarray(first, float)
    b = np.asarray(second, float)
    angle = np.radians(angle_deg)
    cos = np.cos(angle)
    sin = np.sin(angle)
    return a * cos - b * sin, a * sin + b * cos


def root_to_rotor_frame(edge: ArrayLike, flap: ArrayLike, pitch_deg: ArrayLike) -> tuple[Floats, Floats]:
    """Turn a blade's root moments from the frame that pitches with it into the rotor's.

    Args:
        edge: The edgewise moment (RootMxb), in any unit.
        flap: The flapwise moment (RootMyb), in the same unit.
        pitch_deg: The pitch in degrees, positive towards feather.

    Returns:
        The in-plane and the out-of-plane moment (RootMxc and RootMyc).
    """
    return _turned(edge, flap, np.negative(pitch_deg))


def root_to_blade_frame(
    in_plane: ArrayLike, out_of_plane: ArrayLike, pitch_deg: ArrayLike
) -> tuple[Floats, Floats]:
    """Turn a blade's root moments from the rotor's frame into the one that pitches with the blade.

    Args:
        in_plane: The in-plane moment (RootMxc), in any unit.
        out_of_plane: The out-of-plane moment (RootMyc), in the same unit.
        pitch_deg: The pitch in degrees, positive towards feather.

    Returns:
        The edgewise and the flapwise moment (RootMxb and RootMyb).
    """
    return _turned(in_plane, out_of_plane, pitch_deg)


def shaft_to_fixed_frame(my: ArrayLike, mz: ArrayLike, azimuth_deg: ArrayLike) -> tuple[Floats, Floats]:
    """Turn the main shaft's bending moments from the rotating frame into the nacelle's.

    Args:
        my: The moment about the rotating y axis (LSSGagMya), in any unit.
        mz: The moment about the rotating z axis (LSSGagMza), in the same unit.
        azimuth_deg: The rotor's azimuth in degrees. At zero the two frames agree.

    Returns:
        The tilt and the yaw moment (LSSGagMys and LSSGagMzs).
    """
    return _turned(my, mz, azimuth_deg)


def tip_deflection(
    microstrain: ArrayLike, span_m: ArrayLike, distance_m: ArrayLike, length_m: float
) -> Floats:
    """A blade's tip deflection from the bending strain at three stations or more.

    The curvature is a cubic spline through the stations, and is zero at the free tip.

    Args:
        microstrain: The bending strain in µm/m, with a row for each time and a column for each station.
        span_m: The stations' distances from the root, in m and in order. They must reach from within 15 %
            of the root to 60 % of the blade.
        distance_m: The gauges' distances from the neutral axis in m, one for all or one for each. It is
            positive on the side that a positive deflection stretches.
        length_m: The blade's length, in m.

    Returns:
        The deflection at each time, in m. For a DataFrame it is labelled with its index.

    Raises:
        InputError: If the stations are too few or cover too little, or the shapes do not match.
    """
    span = np.asarray(span_m, float)
    strain = np.asarray(microstrain, float)
    distance = np.asarray(distance_m, float)
    in_order = span.ndim == 1 and len(span) >= 3 and (np.diff(span) > 0).all()
    if not in_order or span[0] < 0 or span[-1] >= length_m:
        raise InputError(
            "tip deflection needs at least three stations, in order from the root and short of the tip"
        )
    shapes_match = strain.shape[-1:] == span.shape and distance.shape in ((), span.shape)
    if not shapes_match or not distance.all():
        raise InputError("each station needs a strain, and a distance from the neutral axis that is not zero")
    if span[0] > _FIRST_STATION_WITHIN * length_m or span[-1] < _LAST_STATION_BEYOND * length_m:
        raise InputError("the stations must reach from within 15 % of the root to 60 % of the blade")

    metres_per_microstrain = MICROSTRAIN * _deflection_per_curvature(span, length_m) / distance
    deflection: Floats = np.asarray(strain @ metres_per_microstrain)
    if is_frame(microstrain):
        deflection = labelled(deflection, microstrain.index, name="tip_deflection_m")
    return deflection


def _deflection_per_curvature(span_m: Floats, length_m: float) -> Floats:
    """The tip's deflection under a unit curvature at each station in turn, in m²."""
    from scipy.interpolate import CubicSpline

    knots_m = np.r_[span_m, length_m]
    one_station_each = np.eye(len(knots_m))[:, :-1]
    curvature = CubicSpline(knots_m, one_station_each)
    slope = curvature.antiderivative(1)
    deflection = curvature.antiderivative(2)
    return np.asarray(deflection(length_m) - deflection(0) - length_m * slope(0))
