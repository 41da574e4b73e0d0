"""A blade's mass and stiffness."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats

# The NREL 5-MW reference blade, sampled from its ElastoDyn table: share of the span, kg/m, and flapwise
# and edgewise stiffness in MN m².
_REFERENCE = np.array(
    [
        [0.00, 679, 18100, 18100],
        [0.03, 752, 18200, 19500],
        [0.08, 490, 8220, 11500],
        [0.15, 400, 4930, 7010],
        [0.25, 349, 2370, 4920],
        [0.35, 325, 1670, 4080],
        [0.45, 289, 935, 3220],
        [0.55, 244, 433, 2380],
        [0.65, 182, 183, 1350],
        [0.75, 140, 91.5, 806],
        [0.85, 98, 49.1, 453],
        [0.95, 58, 18, 149],
        [1.00, 10, 0.17, 5.01],
    ]
)
_REFERENCE_LENGTH_M = 61.5
_PIECES = 400
_STEEPEST = 4.0  # the tip's mass against the root's changes by at most e⁴ when a centre is moved


@dataclass(frozen=True, eq=False, kw_only=True)
class BladeStructure:
    """Properties from the root (share 0) to the tip (1).

    The fields with defaults act only in time. Those with three values are for the first flap, the second
    flap and the first edge mode.
    """

    length_m: float
    share: Floats
    mass_kg_m: Floats
    flap_stiffness_nm2: Floats
    edge_stiffness_nm2: Floats
    twist_deg: Floats | None = None  # of the principal axes; else they follow the aerodynamic twist
    tip_mass_kg: float = 0.0
    shapes: Sequence[Sequence[float]] = ()  # each mode's coefficients of x² to x⁶; else found at top speed
    damping_ratio: Sequence[float] = (0.01, 0.01, 0.01)
    stiffness_factor: Sequence[float] = (1.0, 1.0, 1.0)
    free_modes: Sequence[bool] = (True, True, True)  # the first also frees the steady solver's blade

    @classmethod
    def reference(cls) -> BladeStructure:
        """The NREL 5-MW blade."""
        share, mass, flap, edge = _REFERENCE.T
        return cls(
            length_m=_REFERENCE_LENGTH_M,
            share=share,
            mass_kg_m=mass,
            flap_stiffness_nm2=1e6 * flap,
            edge_stiffness_nm2=1e6 * edge,
        )

    @property
    def mass_kg(self) -> float:
        return float(np.diff(self.share) @ (self.mass_kg_m[1:] + self.mass_kg_m[:-1]) / 2 * self.length_m)

    def scaled(self, length_m: float, mass_kg: float) -> BladeStructure:
        """To a known mass, keeping stiffness over mass; that grows as length², as in a similar blade."""
        if not (length_m > 0 and mass_kg > 0):
            raise InputError("a blade's length and mass must be positive")
        heavier = mass_kg / self.mass_kg * self.length_m / length_m
        stiffer = heavier * (length_m / self.length_m) ** 2
        return replace(
            self,
            length_m=length_m,
            mass_kg_m=heavier * self.mass_kg_m,
            flap_stiffness_nm2=stiffer * self.flap_stiffness_nm2,
            edge_stiffness_nm2=stiffer * self.edge_stiffness_nm2,
        )

    @property
    def centre_m(self) -> float:
        """Of mass, from the root."""
        share = (np.arange(_PIECES) + 0.5) / _PIECES
        return float(np.average(share, weights=self._at(share)[0]) * self.length_m)

    def centred(self, centre_m: float) -> BladeStructure:
        """With its mass moved smoothly along the span, so that its centre is `centre_m` from the root.

        The whole mass and the stiffness stay as they are.
        """
        from scipy.optimize import brentq

        def tilted(steepness: float) -> BladeStructure:
            return replace(self, mass_kg_m=self.mass_kg_m * np.exp(steepness * self.share))

        low, high = (tilted(steepness).centre_m for steepness in (-_STEEPEST, _STEEPEST))
        if not low < centre_m < high:
            raise InputError(
                f"a blade of {self.length_m:g} m cannot have its centre of mass {centre_m:g} m from the root; "
                f"it would lie between {low:.1f} and {high:.1f} m"
            )
        moved = tilted(brentq(lambda steepness: tilted(steepness).centre_m - centre_m, -_STEEPEST, _STEEPEST))
        return replace(moved, mass_kg_m=moved.mass_kg_m * self.mass_kg / moved.mass_kg)

    def _to_core(self, twist_deg: Floats) -> _core.BladeBeam:
        """`twist_deg` is the aerodynamic twist at each share."""
        by_mode = (self.damping_ratio, self.stiffness_factor, self.free_modes)
        if any(len(values) != 3 for values in by_mode) or any(len(shape) != 5 for shape in self.shapes):
            raise InputError("a blade has three modes, and each mode's shape five coefficients")
        return _core.BladeBeam(
            span=self.share * self.length_m,
            mass=self.mass_kg_m,
            flap_stiffness=self.flap_stiffness_nm2,
            edge_stiffness=self.edge_stiffness_nm2,
            twist=np.radians(twist_deg if self.twist_deg is None else self.twist_deg),
            tip_mass=self.tip_mass_kg,
            shapes=self.shapes,
            damping=self.damping_ratio,
            stiffness_factor=self.stiffness_factor,
            free=self.free_modes,
        )

    def _at(self, share: Floats) -> list[Floats]:
        columns = (self.mass_kg_m, self.flap_stiffness_nm2, self.edge_stiffness_nm2)
        return [np.interp(share, self.share, column) for column in columns]
