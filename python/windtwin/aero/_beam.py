"""A blade's mass and stiffness."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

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


@dataclass(frozen=True, eq=False, kw_only=True)
class BladeStructure:
    """Properties from the root (share 0) to the tip (1). The principal axes follow the aerodynamic twist."""

    length_m: float
    share: Floats
    mass_kg_m: Floats
    flap_stiffness_nm2: Floats
    edge_stiffness_nm2: Floats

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
        return BladeStructure(
            length_m=length_m,
            share=self.share,
            mass_kg_m=heavier * self.mass_kg_m,
            flap_stiffness_nm2=stiffer * self.flap_stiffness_nm2,
            edge_stiffness_nm2=stiffer * self.edge_stiffness_nm2,
        )

    def _at(self, share: Floats) -> list[Floats]:
        columns = (self.mass_kg_m, self.flap_stiffness_nm2, self.edge_stiffness_nm2)
        return [np.interp(share, self.share, column) for column in columns]
