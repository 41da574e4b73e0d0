"""Polars, and their corrections for a turning blade.

Rotation delays stall: it restores a share f of the lift that separation takes, cl = cl₂ + f (cl_linear − cl₂),
where cl₂ is the two-dimensional lift. Snel has f = 3 (c/r)², and Du and Selig's f also depends on r/R and the
tip-speed ratio. Beyond the known angles, Viterna's method leads the polar into that of a flat plate.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from windtwin import _core
from windtwin._display import axes_or_new, summary
from windtwin._errors import InputError
from windtwin._types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ANGLE_DECIMALS = 9  # whole degrees then come back whole from the engine's radians


@dataclass(frozen=True, eq=False, repr=False)
class Polar:
    """An airfoil's aerodynamic coefficients against its angle of attack.

    Attributes:
        alpha_deg: The angles of attack in increasing order, in degrees.
        cl: The lift coefficient at each angle.
        cd: The drag coefficient at each angle.
        cm: The pitching moment coefficient about the quarter chord at each angle.
    """

    alpha_deg: Floats
    cl: Floats
    cd: Floats
    cm: Floats

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw lift, drag and moment against the angle of attack.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        ax.plot(self.alpha_deg, self.cl, label="lift")
        ax.plot(self.alpha_deg, self.cd, label="drag")
        ax.plot(self.alpha_deg, self.cm, label="moment")
        ax.set(xlabel="Angle of attack (°)", ylabel="Coefficient (–)")
        ax.legend()
        return ax

    @classmethod
    def _from_core(cls, polar: _core.Polar) -> Polar:
        alpha_deg = np.degrees(polar.alpha).round(_ANGLE_DECIMALS)
        return cls(alpha_deg, polar.cl, polar.cd, polar.cm)

    def _to_core(self) -> _core.Polar:
        return _core.Polar(np.radians(self.alpha_deg), self.cl, self.cd, self.cm)

    def __repr__(self) -> str:
        angles = np.ravel(self.alpha_deg)
        if not angles.size:
            return summary(self, angles=0)
        ends = (angles[0], angles[-1])
        return summary(self, angles=angles.size, range_deg=ends, max_cl=np.max(self.cl))


def correct_for_rotation(
    polar: Polar,
    *,
    radius_ratio: float,
    chord_ratio: float,
    tip_speed_ratio: float,
    model: Literal["du-selig", "snel"] = "du-selig",
) -> Polar:
    """Delay stall as a blade's rotation does. Drag follows the lift by Eggers's correction.

    Args:
        polar: The two-dimensional polar.
        radius_ratio: The station's radius over the rotor's, r/R.
        chord_ratio: The station's chord over its radius, c/r.
        tip_speed_ratio: The speed of the tip over that of the wind.
        model: The stall delay model, "du-selig" or "snel".

    Returns:
        The polar of the turning blade. Its lift differs by at most 0.25, and not at all beyond 45°.

    Raises:
        InputError: If the model is unknown, or the polar or a ratio is impossible.
    """
    if model not in ("du-selig", "snel"):
        raise InputError(f"the stall delay model is 'du-selig' or 'snel', not '{model}'")
    is_snel = model == "snel"
    turning = _core.correct_for_rotation(
        polar._to_core(), radius_ratio, chord_ratio, tip_speed_ratio, is_snel
    )
    return Polar._from_core(turning)


def extend_to_full_circle(polar: Polar, max_drag: float = 1.3) -> Polar:
    """Extend a polar to all angles of attack by Viterna's method.

    Args:
        polar: A polar that reaches to about stall on each side.
        max_drag: The drag coefficient at 90°.

    Returns:
        The polar from −180° to 180°.

    Raises:
        InputError: If the polar is impossible.
    """
    full = _core.extend_to_full_circle(polar._to_core(), max_drag)
    return Polar._from_core(full)
