"""What a structure is made of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Elements:
    """Tubes from the bottom up, each of constant section. A single value stands for every tube."""

    z_bottom_m: ArrayLike
    z_top_m: ArrayLike
    outer_diameter_m: ArrayLike
    wall_m: ArrayLike
    youngs_modulus_pa: ArrayLike
    shear_modulus_pa: ArrayLike
    density_kg_m3: ArrayLike  # with flanges, paint and fittings
    shear_deformation: ArrayLike = True  # Timoshenko beams; else Euler–Bernoulli, without rotary inertia
    side_side_factor: ArrayLike = 1.0  # side-side over fore-aft bending stiffness

    def _column(self, name: str) -> Floats:
        try:
            return np.broadcast_to(
                np.asarray(getattr(self, name), float), np.shape(np.atleast_1d(self.z_top_m))
            )
        except ValueError:
            raise InputError(f"{name} needs one value, or one for each element") from None

    def _segments(self) -> NDArray[Any]:
        *tubes, sheared, factor = map(self._column, self.__dataclass_fields__)
        segments = _core.tubes(*tubes)
        segments["side_side_stiffness"] *= factor
        segments["shear_stiffness"][sheared == 0] = np.inf
        segments["rotary_inertia"][sheared == 0] = 0.0
        return segments


@dataclass(frozen=True, kw_only=True)
class Body:
    """A rigid mass fixed to the beam."""

    mass_kg: float = 0.0
    z_m: float = 0.0  # where it is fixed; the rotor and nacelle are at the top, whatever this says
    centre_m: Sequence[float] = (0.0, 0.0, 0.0)  # from the beam's axis there
    inertia_kg_m2: Sequence[float] = (
        0.0,
        0.0,
        0.0,
    )  # the tensor about its centre: xx, yy, zz, then xy, xz, yz

    def _to_core(self) -> _core.Body:
        if len(self.centre_m) != 3 or len(self.inertia_kg_m2) not in (3, 6):
            raise InputError("a mass's centre has three values, and its inertia three or six")
        return _core.Body(
            self.z_m, self.mass_kg, list(self.centre_m), [*self.inertia_kg_m2, 0.0, 0.0, 0.0][:6]
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Structure:
    """Heights are from mean sea level offshore. It is read at first use: change it with `dataclasses.replace`."""

    elements: Elements
    rna: Body = field(default_factory=Body)  # the rotor and nacelle
    base: Literal["clamped", "pile"] = "clamped"  # a pile's lowest node holds heave and torsion only
    geometric_stiffness: bool = True
    soil_z_m: ArrayLike = ()
    soil_stiffness_n_m: ArrayLike = ()  # lateral springs
    masses: Sequence[Body] = ()
    water_depth_m: float = 0.0
    water_density_kg_m3: float = 1025.0

    @property
    def nodes_m(self) -> Floats:
        """The heights of the elements' ends."""
        return np.append(self.elements._column("z_bottom_m")[:1], self.elements._column("z_top_m"))

    def section_modulus_m3(self, z_m: ArrayLike) -> Floats:
        """Of the outer fibre; at a joint, that of the weaker side."""
        outer = self.elements._column("outer_diameter_m")
        modulus = np.pi / 32 * (outer**4 - (outer - 2 * self.elements._column("wall_m")) ** 4) / outer
        return np.asarray(
            np.minimum(*(modulus[self._element_at(np.add(z_m, shift))] for shift in (-0.002, 0.002)))
        )

    def _element_at(self, z_m: ArrayLike) -> NDArray[np.intp]:
        return np.asarray(np.searchsorted(self.nodes_m[1:-1], np.asarray(z_m, float)))

    def scaled(self, *, stiffness: float = 1.0, soil: float = 1.0, top_mass: float = 1.0) -> Structure:
        """With the steel's moduli, the soil's springs, and the top's mass and inertia multiplied."""
        tubes = self.elements
        return replace(
            self,
            elements=replace(
                tubes,
                youngs_modulus_pa=np.multiply(tubes.youngs_modulus_pa, stiffness),
                shear_modulus_pa=np.multiply(tubes.shear_modulus_pa, stiffness),
            ),
            soil_stiffness_n_m=np.multiply(self.soil_stiffness_n_m, soil),
            rna=replace(
                self.rna,
                mass_kg=self.rna.mass_kg * top_mass,
                inertia_kg_m2=[value * top_mass for value in self.rna.inertia_kg_m2],
            ),
        )

    @cached_property
    def _engine(self) -> _core.Model:
        if self.base not in ("clamped", "pile") or np.shape(self.soil_z_m) != np.shape(
            self.soil_stiffness_n_m
        ):
            raise InputError(
                "the base is 'clamped' or 'pile', and each soil spring needs a height and a stiffness"
            )
        springs = np.zeros(np.size(self.soil_z_m), [("z", float), ("stiffness", float)])
        springs["z"], springs["stiffness"] = self.soil_z_m, self.soil_stiffness_n_m
        return _core.Model(
            self.elements._segments(),
            self.base == "clamped",
            self.geometric_stiffness,
            springs,
            [body._to_core() for body in self.masses],
            self.rna._to_core(),
            self.water_depth_m,
            self.water_density_kg_m3,
        )

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_engine"}
