"""The one model of a turbine that every source fills and every solver takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError, suggestion
from windtwin.aero import Air, Rotor
from windtwin.control import Controller, ControllerLibrary, Gains, steady_curves
from windtwin.gauges import Tower
from windtwin.turbine._parts import Aerodynamics, Drivetrain, Origin

BASELINE = {
    "chord_scale": 1.0,
    "twist_offset_deg": 0.0,
    "polar_degradation": 0.0,
    "yaw_misalignment_deg": 0.0,
    "wind_speed_scale": 1.0,
}


def check_names(names: Sequence[str]) -> None:
    for name in names:
        if name not in BASELINE:
            raise InputError(f"there is no parameter '{name}'; {suggestion(name, BASELINE)}")


@dataclass(frozen=True, eq=False, kw_only=True)
class Turbine:
    """Steady curves need the first three fields. A run in time also needs the tower, the drivetrain, the gains
    and the rotor's structure; `complete` assumes those that are lacking.
    """

    rotor: Rotor
    controller: Controller
    air: Air
    tower: Tower | None = None
    wind_speed_scale: float = 1.0  # the true wind over the one that curves are asked and reported at
    drivetrain: Drivetrain | None = None
    gains: Gains | None = None
    library: ControllerLibrary | None = None  # runs in the place of the built-in controller
    aerodynamics: Aerodynamics = field(default_factory=Aerodynamics)
    origins: Mapping[str, Origin] = field(default_factory=dict)  # by the name of a value or a part

    @property
    def is_generic(self) -> bool:
        """Whether the rotor is a typical one fitted to SCADA, in the place of the turbine's own."""
        return self.is_assumed("rotor")

    def is_assumed(self, name: str) -> bool:
        """Whether `origins` says that the value or part of this `name` was assumed."""
        return name in self.origins and self.origins[name].kind == "assumed"

    def with_origins(self, **origins: Origin) -> Turbine:
        """With these `origins` added, or in the place of those of the same name."""
        return replace(self, origins={**self.origins, **origins})

    def changed(self, **changes: float) -> Turbine:
        """With any of `chord_scale`, `twist_offset_deg`, `polar_degradation` (lift down and drag up by that
        share), `yaw_misalignment_deg` and `wind_speed_scale` applied."""
        check_names(list(changes))
        chord, twist, loss, yaw, wind = (BASELINE | changes).values()
        rotor = self.rotor
        if (chord, twist, loss) != (1, 0, 0):
            polars = [
                replace(polar, cl=(1 - loss) * polar.cl, cd=(1 + loss) * polar.cd) for polar in rotor.polars
            ]
            rotor = replace(
                rotor, chord_m=chord * rotor.chord_m, twist_deg=rotor.twist_deg + twist, polars=polars
            )
        air = replace(self.air, yaw_deg=self.air.yaw_deg + yaw)
        return replace(self, rotor=rotor, air=air, wind_speed_scale=self.wind_speed_scale * wind)

    def with_anemometer(self, scale: float) -> Turbine:
        """For a controller that was identified against an anemometer whose true wind is `scale` times its own."""
        law = self.controller
        winds = [scale * wind for wind in law.pitch_table_wind_m_s]
        return replace(
            self, controller=replace(law, optimal_tsr=law.optimal_tsr / scale, pitch_table_wind_m_s=winds)
        )

    def curves(
        self, wind_m_s: ArrayLike = range(3, 26), *, turbulence_intensity: ArrayLike = 0.0, threads: int = 0
    ) -> pd.DataFrame:
        """`steady_curves`, with the tower's moments if there is a tower."""
        asked = np.atleast_1d(np.asarray(wind_m_s, float))
        table = steady_curves(
            self.rotor,
            self.controller,
            self.air,
            self.wind_speed_scale * asked,
            turbulence_intensity=turbulence_intensity,
            threads=threads,
        )
        if self.tower:
            table = pd.concat([table, self.tower.moments(table, self.air, turbulence_intensity)], axis=1)
        return table.assign(wind_m_s=asked)

    def binned_means(self, bins: pd.DataFrame, *, threads: int = 0) -> pd.DataFrame:
        """Ten-minute means at each bin's `wind_m_s`, `turbulence_intensity` and any `air_density_kg_m3`."""
        density = np.full(len(bins), self.air.density_kg_m3)
        if "air_density_kg_m3" in bins:
            density = np.where(bins["air_density_kg_m3"] > 0, bins["air_density_kg_m3"], density)

        def at(value: float) -> pd.DataFrame:
            turbine = replace(self, air=replace(self.air, density_kg_m3=value))
            return turbine.curves(
                bins["wind_m_s"], turbulence_intensity=bins["turbulence_intensity"], threads=threads
            )

        if not len(bins) or np.ptp(density) < 1e-3:
            return at(float(density.mean()) if len(bins) else self.air.density_kg_m3)
        thin, dense = at(density.min()), at(density.max())  # over a site's range, means are linear in density
        return thin + (dense - thin).mul((density - density.min()) / np.ptp(density), axis=0)
