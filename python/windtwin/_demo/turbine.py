"""The shape of a made-up turbine."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy.interpolate import PchipInterpolator

from windtwin._types import Floats
from windtwin.aero import Airfoil, naca
from windtwin.structure import Body, Elements, Structure

AIRFOILS = ("NACA 4416", "NACA 4421", "NACA 4428", "NACA 4440")

# Against the share of the span: chord over blade length, twist, thickness ratio, and the pitch axis's
# place along the chord.
_PLAN = PchipInterpolator(
    [0.0, 0.04, 0.2, 0.35, 0.5, 0.75, 0.92, 0.98, 1.0],
    [
        [0.047, 14.0, 1.00, 0.50],
        [0.047, 14.0, 1.00, 0.50],
        [0.078, 12.0, 0.40, 0.34],
        [0.066, 6.5, 0.28, 0.32],
        [0.051, 3.5, 0.23, 0.30],
        [0.034, 1.0, 0.18, 0.30],
        [0.023, -0.3, 0.16, 0.30],
        [0.014, -0.8, 0.16, 0.30],
        [0.006, -1.0, 0.16, 0.30],
    ],
)
_QUARTER_CHORD = 0.25  # prebend and sweep are those of this point
_TOWER_ELEMENTS = 12


@dataclass(frozen=True, kw_only=True)
class Turbine:
    """Every length is a typical share of the blade's, so that tests can make turbines of other sizes."""

    blade_length_m: float = 40.0
    shaft_tilt_deg: float = 5.0
    precone_deg: float = 2.5
    tip_prebend_ratio: float = -0.03
    airfoils: list[Airfoil] = field(default_factory=lambda: [naca(name) for name in AIRFOILS])

    @property
    def hub_radius_m(self) -> float:
        return 0.035 * self.blade_length_m

    @property
    def hub_height_m(self) -> float:
        return 1.6 * self.blade_length_m

    @property
    def overhang_m(self) -> float:
        return 0.09 * self.blade_length_m

    @property
    def tower_height_m(self) -> float:
        return 1.55 * self.blade_length_m

    def tower_radius_m(self, z_m: Floats) -> Floats:
        return self.blade_length_m * (0.05 - 0.021 * z_m / self.tower_height_m)

    def structure(self) -> Structure:
        z = np.linspace(0, self.tower_height_m, _TOWER_ELEMENTS + 1)
        middle = (z[1:] + z[:-1]) / 2
        tubes = Elements(
            z_bottom_m=z[:-1].round(3),
            z_top_m=z[1:].round(3),
            outer_diameter_m=(2 * self.tower_radius_m(middle)).round(3),
            wall_m=np.linspace(0.024, 0.012, _TOWER_ELEMENTS).round(4),
            youngs_modulus_pa=2.1e11,
            shear_modulus_pa=8.08e10,
            density_kg_m3=8500.0,
        )
        return Structure(
            elements=tubes,
            rna=Body(mass_kg=84_000, centre_m=(-0.9, 0.0, 1.6), inertia_kg_m2=(2.2e6, 1.9e6, 1.9e6)),
        )

    def blade(self, span_m: Floats) -> dict[str, Floats]:
        """The columns of blade.csv."""
        share = span_m / self.blade_length_m
        chord, twist, thickness, axis = _PLAN(share).T
        chord = chord * self.blade_length_m
        # Where the quarter-chord point lies from the pitch axis, as sweep + i·prebend.
        quarter = (_QUARTER_CHORD - axis) * chord * np.exp(1j * np.radians(twist))
        curvature = self.tip_prebend_ratio * self.blade_length_m * share**3
        upper, lower = self._sides(thickness)
        return {
            "span_m": span_m,
            "chord_m": chord,
            "twist_deg": twist,
            "thickness_ratio": np.max(upper - lower, axis=1),
            "prebend_m": quarter.imag + curvature,
            "sweep_m": quarter.real,
        }

    def _sides(self, thickness: Floats) -> tuple[Floats, Floats]:
        """The upper and lower sides at each thickness ratio, blended from the airfoils and a circle."""
        family = sorted(self.airfoils, key=lambda airfoil: airfoil.thickness_ratio)
        half = np.sqrt(family[0].x * (1 - family[0].x))
        family.append(Airfoil("circle", half, -half))
        known = [airfoil.thickness_ratio for airfoil in family]
        shares = np.column_stack([np.interp(thickness, known, unit) for unit in np.eye(len(family))])
        upper = shares @ [airfoil.upper for airfoil in family]
        lower = shares @ [airfoil.lower for airfoil in family]
        return upper, lower

    def sections(self, span_m: Floats) -> list[Airfoil]:
        sides = self._sides(_PLAN(span_m / self.blade_length_m)[:, 2])
        return [Airfoil("", upper, lower) for upper, lower in zip(*sides, strict=True)]

    def surface(self, span_m: Floats) -> Floats:
        """The blade at zero pitch as (x, y, z), by span and by place round the outline."""
        blade = {name: values[:, None] for name, values in self.blade(span_m).items()}
        unit = np.array([airfoil.outline @ [1, 1j] for airfoil in self.sections(span_m)])
        unit = np.column_stack([unit, unit[:, 0]])
        placed = (unit - _QUARTER_CHORD) * blade["chord_m"] * np.exp(1j * np.radians(blade["twist_deg"]))
        placed += blade["sweep_m"] + 1j * blade["prebend_m"]
        span = np.broadcast_to(blade["span_m"], placed.shape)
        return np.stack([placed.imag, placed.real, span], axis=-1)
