"""The one model of a turbine that every source fills and every solver takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._display import stacked_axes, summary
from windtwin._errors import InputError, suggestion
from windtwin.aero import Air, Polar, Rotor
from windtwin.control import Controller, ControllerLibrary, Gains, steady_curves
from windtwin.gauges import Tower
from windtwin.turbine._parts import Aerodynamics, Drivetrain, Origin

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BASELINE: Mapping[str, float] = MappingProxyType(
    {
        "chord_scale": 1.0,
        "twist_offset_deg": 0.0,
        "polar_degradation": 0.0,
        "yaw_misalignment_deg": 0.0,
        "wind_speed_scale": 1.0,
    }
)
"""The parameters of `Turbine.changed`, each with the value that changes nothing."""

_SAME_DENSITY_KG_M3 = 1e-3  # bins that differ by less than this, which is 0.1 %, are run in one air
_PLOTTED = {"power_kw": "Power (kW)", "thrust_kn": "Thrust (kN)", "pitch_deg": "Pitch (°)"}
_PLOTTED_WINDS_M_S = np.arange(3.0, 25.1, 0.25)


def _degraded(polar: Polar, loss: float) -> Polar:
    return replace(polar, cl=(1 - loss) * polar.cl, cd=(1 + loss) * polar.cd)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Turbine:
    """A wind turbine, with the origin of each of its values.

    Steady curves need the first three fields. A run in time also needs the tower, the drivetrain, the gains
    and the rotor's structure; `complete` assumes those that are lacking.

    Attributes:
        rotor: The blades' shape, polars and structure.
        controller: The set points.
        air: The site's density and shear, and the yaw error.
        tower: The support. With it, curves include its bending moments.
        wind_speed_scale: The true wind over the one that curves are asked for and reported at.
        drivetrain: The hub, the gearbox and the generator.
        gains: The controller's behaviour in time.
        library: A compiled controller, which runs in time in the place of the built-in one.
        aerodynamics: The aerodynamic models that act in time.
        origins: Where each value or part comes from, by its name.
    """

    rotor: Rotor
    controller: Controller
    air: Air
    tower: Tower | None = None
    wind_speed_scale: float = 1.0
    drivetrain: Drivetrain | None = None
    gains: Gains | None = None
    library: ControllerLibrary | None = None
    aerodynamics: Aerodynamics = field(default_factory=Aerodynamics)
    origins: Mapping[str, Origin] = field(default_factory=dict)

    def __repr__(self) -> str:
        optional = ("tower", "drivetrain", "gains", "library")
        return summary(
            self,
            rated_power_kw=self.controller.rated_power_kw,
            radius_m=self.rotor.radius_m,
            hub_height_m=self.rotor.hub_height_m,
            max_rotor_rpm=self.controller.max_rotor_rpm,
            parts=[name for name in optional if getattr(self, name)],
            is_generic=self.is_generic,
        )

    @property
    def is_generic(self) -> bool:
        """Whether the rotor is a typical one fitted to SCADA, in the place of the turbine's own."""
        return self.is_assumed("rotor")

    def is_assumed(self, name: str) -> bool:
        """Tell whether a value or a part was assumed.

        Args:
            name: Its key in `origins`, such as "tower".

        Returns:
            True only if `origins` has it as assumed.
        """
        return name in self.origins and self.origins[name].kind == "assumed"

    def origins_table(self) -> pd.DataFrame:
        """List where each value comes from, as `turbine_origins.csv` does.

        Returns:
            A row for each entry of `origins`, with its name as `value`, its kind as `origin`, and its `basis`.
        """
        rows = [(name, origin.kind, origin.basis) for name, origin in self.origins.items()]
        return pd.DataFrame(rows, columns=["value", "origin", "basis"])

    def with_origins(self, **origins: Origin) -> Turbine:
        """Note where values come from.

        Args:
            **origins: By the value's name. Each takes the place of any earlier one of that name.

        Returns:
            A copy with those origins.
        """
        return replace(self, origins={**self.origins, **origins})

    def changed(self, **changes: float) -> Turbine:
        """Apply causes of error, on top of any that were applied before.

        Args:
            **changes: Any of `chord_scale`, a factor on every chord; `twist_offset_deg`, added to every twist;
                `polar_degradation`, the share by which lift falls and drag rises; `yaw_misalignment_deg`,
                added to the yaw error; and `wind_speed_scale`, the true wind over the anemometer's.

        Returns:
            A changed copy.

        Raises:
            InputError: If a name is none of those.
        """
        for name in changes:
            if name not in BASELINE:
                raise InputError(f"there is no parameter '{name}'; {suggestion(name, BASELINE)}")
        values = {**BASELINE, **changes}
        chord_scale = values["chord_scale"]
        twist_deg = values["twist_offset_deg"]
        loss = values["polar_degradation"]
        rotor = self.rotor
        # An unchanged rotor keeps the tables that the engine has made for it.
        if chord_scale != 1 or twist_deg != 0 or loss != 0:
            rotor = replace(
                rotor,
                chord_m=chord_scale * rotor.chord_m,
                twist_deg=rotor.twist_deg + twist_deg,
                polars=[_degraded(polar, loss) for polar in rotor.polars],
            )
        air = replace(self.air, yaw_deg=self.air.yaw_deg + values["yaw_misalignment_deg"])
        wind_speed_scale = self.wind_speed_scale * values["wind_speed_scale"]
        return replace(self, rotor=rotor, air=air, wind_speed_scale=wind_speed_scale)

    def with_anemometer(self, scale: float) -> Turbine:
        """Correct a controller that was identified against a biased anemometer.

        Args:
            scale: The true wind over the anemometer's.

        Returns:
            A copy whose tip-speed ratio and table of least pitch are against the true wind.
        """
        controller = replace(
            self.controller,
            optimal_tsr=self.controller.optimal_tsr / scale,
            pitch_table_wind_m_s=[scale * wind for wind in self.controller.pitch_table_wind_m_s],
        )
        return replace(self, controller=controller)

    def with_pitch_bandwidth(self, factor: float | None, basis: str) -> Turbine:
        """Apply what `dynamics.fit_pitch_bandwidth` found of the pitch loop.

        Args:
            factor: On the loop's natural frequency, or None if the data could not tell.
            basis: What the factor rests on, or why there is none.

        Returns:
            A copy with the quickened gains, noted as measured. Without a factor, the gains stay, and an
            assumed bandwidth's origin gains the reason.
        """
        if self.gains and factor:
            origin = Origin("measured", f"{factor:.2f} times the usual frequency, from {basis}")
            quickened = replace(self, gains=self.gains.quickened(factor))
            return quickened.with_origins(pitch_bandwidth=origin)
        if self.is_assumed("pitch_bandwidth"):
            rule = self.origins["pitch_bandwidth"].basis
            return self.with_origins(pitch_bandwidth=Origin("assumed", f"{rule}; {basis}"))
        return self

    def curves(
        self, wind_m_s: ArrayLike = range(3, 26), *, turbulence_intensity: ArrayLike = 0.0, threads: int = 0
    ) -> pd.DataFrame:
        """Solve the power and load curves.

        Args:
            wind_m_s: The winds at the hub, in m/s. The true winds are `wind_speed_scale` times these.
            turbulence_intensity: As a fraction, one for all winds or one for each. If it is not zero, the
                rows are ten-minute means.
            threads: How many to use; 0 for every core.

        Returns:
            A row for each wind, with the columns of `control.steady_curves`. A tower adds
            `<section>_fore_aft_knm` and `<section>_side_side_knm` for each of its sections.
        """
        asked_m_s = np.atleast_1d(np.asarray(wind_m_s, float))
        table = steady_curves(
            self.rotor,
            self.controller,
            self.air,
            self.wind_speed_scale * asked_m_s,
            turbulence_intensity=turbulence_intensity,
            threads=threads,
        )
        if self.tower:
            moments = self.tower.moments(table, self.air, turbulence_intensity)
            table = pd.concat([table, moments], axis=1)
        return table.assign(wind_m_s=asked_m_s)

    def binned_means(self, bins: pd.DataFrame, *, threads: int = 0) -> pd.DataFrame:
        """Solve the ten-minute means in the conditions of measured bins.

        Args:
            bins: Each bin's `wind_m_s` and `turbulence_intensity`, and optionally its `air_density_kg_m3`.
            threads: How many to use; 0 for every core.

        Returns:
            A row for each bin, in order, with the columns of `curves`.
        """

        def means_at(density_kg_m3: float) -> pd.DataFrame:
            turbine = replace(self, air=replace(self.air, density_kg_m3=density_kg_m3))
            intensity = bins["turbulence_intensity"]
            return turbine.curves(bins["wind_m_s"], turbulence_intensity=intensity, threads=threads)

        if not len(bins):
            return means_at(self.air.density_kg_m3)
        density = np.full(len(bins), self.air.density_kg_m3)
        if "air_density_kg_m3" in bins:
            logged = bins["air_density_kg_m3"]
            density = np.where(logged > 0, logged, density)
        if np.ptp(density) < _SAME_DENSITY_KG_M3:
            return means_at(float(density.mean()))
        # Over a site's range, means are linear in the density, so two airs serve for all bins.
        thin = means_at(density.min())
        dense = means_at(density.max())
        share = (density - density.min()) / np.ptp(density)
        return thin + (dense - thin).mul(share, axis=0)

    def plot(self, axes: Sequence[Axes] | None = None, *, turbulence_intensity: float = 0.0) -> list[Axes]:
        """Draw power, thrust and pitch from 3 to 25 m/s.

        Args:
            axes: Three axes, in that order; by default those of a new figure.
            turbulence_intensity: As a fraction. If it is not zero, ten-minute means are drawn.

        Returns:
            The three axes.
        """
        panels = stacked_axes(axes, len(_PLOTTED))
        curves = self.curves(_PLOTTED_WINDS_M_S, turbulence_intensity=turbulence_intensity)
        wind = f"{turbulence_intensity:.0%} turbulence" if turbulence_intensity else "steady wind"
        for ax, name in zip(panels, _PLOTTED, strict=True):
            ax.plot(curves["wind_m_s"], curves[name], label=wind)
            ax.set_ylabel(_PLOTTED[name])
        panels[-1].set_xlabel("Wind (m/s)")
        return panels
