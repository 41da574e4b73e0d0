"""From a scanning nacelle lidar to the free wind at the rotor plane.

Ground and blade hits are dropped, and the rotor's induction is taken out of the rest. By Taylor's hypothesis of
frozen turbulence, a sample taken x upwind at the time t reaches the rotor at t + x / U, with U the mean speed.
The samples are gridded at those times.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from windtwin._display import Brief, stacked_axes
from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin._units import HOUR_S
from windtwin.inflow._field import WindField
from windtwin.inflow._gridding import Gridding, gridded
from windtwin.inflow._induction import induction_felt
from windtwin.inflow._scans import fit_linear_model, fit_scans, in_free_air, located, smoothed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_S = 4 * HOUR_S  # the field is held in memory: about 3 GB at this length
_CALM_M_S = 0.5  # air that is slower takes minutes to reach the rotor, and is not frozen
_THRUST_WINDOW_S = 10.0  # typical of the time that a rotor's induction takes to follow the wind
_INDUCTION_PASSES = 2  # the factor depends on the free wind, which depends only weakly on the factor
_TRAVEL_WINDOW_S = 600.0  # the usual period of a mean wind
_SCAN_LABELS = {
    "speed_m_s": "Wind (m/s)",
    "shear_exponent": "Shear exponent",
    "direction_deg": "Direction (°)",
}


@dataclass(frozen=True, eq=False, repr=False)
class Reconstruction(Brief):
    """The wind that a lidar has measured.

    Attributes:
        field: The free wind at the rotor plane. Its time is the lidar's, from the first sample.
        scans: Each scan's fitted wind at the lidar's focus, corrected for induction. It has `time_s`, `samples`,
            the three parameters `speed_m_s`, `direction_deg` and `shear_exponent`, and the five parameters
            `linear_speed_m_s`, `horizontal_direction_deg`, `vertical_direction_deg`, `horizontal_shear_1_s` and
            `vertical_shear_1_s`.
        gaps_s: The start and end in s of each gap that is too long to bridge soundly.
        dropped_share: The share of the samples that were blade or ground hits, or had no value.
    """

    field: WindField
    scans: pd.DataFrame
    gaps_s: list[tuple[float, float]]
    dropped_share: float

    def plot(self, axes: Sequence[Axes] | None = None) -> list[Axes]:
        """Draw each scan's speed, shear exponent and direction against time, with the long gaps shaded.

        Args:
            axes: Three axes; by default new ones.

        Returns:
            The axes.
        """
        axes = stacked_axes(axes, len(_SCAN_LABELS))
        for ax, (name, label) in zip(axes, _SCAN_LABELS.items(), strict=True):
            ax.plot(self.scans["time_s"], self.scans[name], ".", markersize=3)
            ax.set_ylabel(label)
            for start, stop in self.gaps_s:
                ax.axvspan(start, stop, color="0.9")
        axes[-1].set_xlabel("Time from the first sample (s)")
        return axes


def reconstruct_wind(
    samples: pd.DataFrame,
    *,
    rotor_radius_m: float,
    hub_height_m: float,
    induction: float | Callable[[Floats], Floats] = 0.0,
    scan_s: float = 2.0,
    longest_gap_s: float = 10.0,
    grid_points: int = 31,
    threads: int = 0,
) -> Reconstruction:
    """Reconstruct a 20 Hz wind field from a scanning lidar that sits at the hub and looks upwind.

    Args:
        samples: The table of `io.read_lidar`, in order of time: `time_s`, `azimuth_deg`, `elevation_deg`,
            `range_m` and `line_of_sight_m_s`.
        rotor_radius_m: The rotor's radius in m.
        hub_height_m: The hub's height in m.
        induction: The rotor's axial induction factor, or a function that gives it for free wind speeds in m/s,
            such as that of `axial_induction`.
        scan_s: How long one scan of the pattern takes, in s.
        longest_gap_s: A longer time without wind, in s, is reported.
        grid_points: The field's points each way.
        threads: How many threads grid the samples; 0 for every core.

    Returns:
        The field, each scan's fit, and what was dropped.

    Raises:
        InputError: The samples span over four hours, lack times, or hold too little wind in free air.

    Warns:
        InputWarning: There is a long gap.
    """
    _check(samples, rotor_radius_m, hub_height_m, scan_s)
    every = located(samples, hub_height_m, scan_s)
    free = every[in_free_air(every)]
    free, scans = _without_induction(free, induction, rotor_radius_m, hub_height_m)

    time = free["time"].to_numpy()
    travel_s = free["upwind"] / smoothed(scans, "speed_m_s", _TRAVEL_WINDOW_S, time)
    arrivals = free.assign(time=time + travel_s).sort_values("time")
    # The field lasts until the middle of the last scan has arrived.
    last_scan = (arrivals["time"] - time[0]).tail(len(arrivals) // len(scans))
    end_s = max(float(every["time"].max()), float(np.median(last_scan)))
    how = Gridding(
        rotor_radius_m=rotor_radius_m,
        hub_height_m=hub_height_m,
        scan_s=scan_s,
        points=grid_points,
        threads=threads,
    )
    field = gridded(arrivals, scans, end_s, how)

    scans = scans.assign(**fit_linear_model(free, hub_height_m))
    gaps = _long_gaps(time, longest_gap_s)
    for start, stop in gaps:
        warn(
            f"The lidar has no wind from {start:.0f} s to {stop:.0f} s; the field there is interpolated, not measured."
        )
    return Reconstruction(field, scans.dropna(subset="speed_m_s"), gaps, 1 - len(free) / len(every))


def _check(samples: pd.DataFrame, rotor_radius_m: float, hub_height_m: float, scan_s: float) -> None:
    is_short = len(samples) > 0 and samples["time_s"].max() < _LONGEST_S
    if not (0 < rotor_radius_m < hub_height_m and is_short):
        raise InputError(
            "a wind field needs a hub higher than the rotor's radius, and up to four hours of samples"
        )
    is_timed = np.abs(samples["time_s"].to_numpy(float)) < _LONGEST_S
    if not (is_timed.all() and scan_s > 0):
        raise InputError("every sample needs its time from the first, and a scan a positive length")


def _without_induction(
    samples: pd.DataFrame,
    induction: float | Callable[[Floats], Floats],
    rotor_radius_m: float,
    hub_height_m: float,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The samples with the speeds of the free wind, and their scans' fits."""
    scans = fit_scans(samples, hub_height_m)
    if scans["speed_m_s"].count() < 2 or not scans["speed_m_s"].mean() > _CALM_M_S:
        raise InputError("the lidar has fewer than two scans with wind in them")
    measured = samples["speed"].to_numpy()
    felt = induction_felt(samples["upwind"].to_numpy(), rotor_radius_m)

    def corrected(factor: float | Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
        free = samples.assign(speed=measured / (1 - factor * felt))
        return free, fit_scans(free, hub_height_m)

    if not callable(induction):
        return corrected(induction)
    for _ in range(_INDUCTION_PASSES):
        wind = smoothed(scans, "speed_m_s", _THRUST_WINDOW_S, samples["time"].to_numpy())
        free, scans = corrected(induction(wind))
    return free, scans


def _long_gaps(time_s: Floats, longest_s: float) -> list[tuple[float, float]]:
    before = np.flatnonzero(np.diff(time_s) > longest_s)
    return [(float(time_s[k]), float(time_s[k + 1])) for k in before]
