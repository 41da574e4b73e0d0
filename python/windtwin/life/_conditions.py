"""The air in which a load set is run: its turbulence, density, shear and yaw error.

A site's typical turbulence is a line, σ = a + b · V, through the median σ of each 1 m/s bin of the wind V. Its
scatter about that line is spanned by two or three levels, which are multiples of the line.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import Air
from windtwin.life._climate import RUNNING_M_S, DesignClass
from windtwin.life._timeline import Timeline

# IEC 61400-1's normal conditions.
_DESIGN_DENSITY_KG_M3 = 1.225
_DESIGN_SHEAR = 0.2
_YAW_ERRORS_DEG = (0.0, -8.0, 8.0)  # customary for fatigue, each for a third of the time

# The line is held above this, so that a calm row's level of turbulence stays finite.
_LEAST_SIGMA_M_S = 0.1
# A bin weighs by this power of its rows: by the usual ½, the many light winds would set the line in strong ones.
_BIN_WEIGHT_POWER = 0.25
_FEWEST_BINS_FOR_A_LINE = 3
# The levels span these quantiles of the site's turbulence, as damage comes mostly from the upper part.
_LEVEL_QUANTILES = (0.35, 0.96)
# The outer levels are at least this ratio apart, so that the load's slope stands clear of the seeds' scatter.
_LEAST_LEVEL_RATIO = 1.3
# Over a wider ratio, the load is no single power of the turbulence, and a third level is run.
_WIDEST_LEVEL_RATIO = 2.0
_THIRDS = (0.5, 1 / 6, 5 / 6)  # the middles of a distribution's thirds, the usual one first


def _typical_line(wind: Floats, sigma: Floats) -> tuple[float, float]:
    """The pair (a, b). Where no rising line with a ≥ 0 fits, the turbulence intensity is constant."""
    bins = np.rint(wind)
    centres, counts = np.unique(bins, return_counts=True)
    if len(centres) >= _FEWEST_BINS_FOR_A_LINE:
        medians = [np.median(sigma[bins == centre]) for centre in centres]
        slope, offset = np.polyfit(centres, medians, 1, w=counts**_BIN_WEIGHT_POWER)
        if offset >= 0 and slope > 0:
            return float(offset), float(slope)
    return 0.0, float(np.median(sigma / wind))


def _levels(ratios: Floats) -> tuple[float, ...]:
    low, high = np.quantile(ratios, _LEVEL_QUANTILES)
    low = min(low, high / _LEAST_LEVEL_RATIO)
    count = 2 if high / low <= _WIDEST_LEVEL_RATIO else 3
    return tuple(np.geomspace(low, high, count).tolist())


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The air of a site or of a design class. Each density and each yaw error holds for an equal share of the time.

    Attributes:
        sigma_m_s: The pair (a, b) of the wind's typical standard deviation, a + b · V, with a in m/s.
        levels: The multiples of that deviation which are simulated, in rising order.
        density_kg_m3: The air's densities, in kg/m³.
        shear_exponent: The exponent of the wind's power-law profile.
        yaw_deg: The yaw errors in degrees, with the usual one first.
    """

    sigma_m_s: tuple[float, float]
    levels: Sequence[float] = (1.0,)
    density_kg_m3: Sequence[float] = (_DESIGN_DENSITY_KG_M3,)
    shear_exponent: float = _DESIGN_SHEAR
    yaw_deg: Sequence[float] = _YAW_ERRORS_DEG

    @classmethod
    def of_class(cls, design: DesignClass) -> Conditions:
        """The conditions for which a turbine was designed.

        Args:
            design: Its class.

        Returns:
            IEC 61400-1's normal turbulence, shear and density, with yaw errors of 0 and ±8°.
        """
        return cls(sigma_m_s=design.sigma_m_s)

    @classmethod
    def of_site(cls, timeline: Timeline) -> Conditions:
        """A site's turbulence, in the standard's air. `with_logged_air` or `dataclasses.replace` changes the rest.

        Args:
            timeline: The site's wind.

        Returns:
            The typical turbulence, and levels that span what the timeline reaches.

        Raises:
            InputError: No row has turbulence in a wind that turns the rotor.
        """
        cut_in = RUNNING_M_S[0]
        is_windy = (timeline.wind_m_s >= cut_in) & (timeline.sigma_m_s > 0)
        wind = timeline.wind_m_s[is_windy]
        sigma = timeline.sigma_m_s[is_windy]
        if not len(wind):
            raise InputError(f"the site has no turbulence in a wind of {cut_in:g} m/s or more")
        offset, slope = _typical_line(wind, sigma)
        levels = _levels(sigma / (offset + slope * wind))
        return cls(sigma_m_s=(offset, slope), levels=levels)

    def with_logged_air(self, *, density_kg_m3: ArrayLike = (), yaw_error_deg: ArrayLike = ()) -> Conditions:
        """Take the densities and the yaw errors from a log of the running turbine.

        Args:
            density_kg_m3: Each row's air density, in kg/m³. With none, the densities stay.
            yaw_error_deg: Each row's yaw error in degrees; missing ones are left out. With none, the yaw errors stay.

        Returns:
            Conditions with three of each: the middles of the thirds of its distribution.
        """
        conditions = self
        densities = np.asarray(density_kg_m3, float)
        if densities.size:
            thirds = np.quantile(densities, _THIRDS).round(3)
            conditions = replace(conditions, density_kg_m3=tuple(thirds.tolist()))
        errors = pd.Series(np.asarray(yaw_error_deg, float))
        if errors.notna().any():
            signed = (errors + 180) % 360 - 180
            conditions = replace(conditions, yaw_deg=tuple(signed.quantile(_THIRDS).round(1)))
        return conditions

    def typical_sigma_m_s(self, wind_m_s: Floats | float) -> Floats:
        """The wind's typical standard deviation within ten minutes.

        Args:
            wind_m_s: The mean wind, in m/s.

        Returns:
            a + b · V in m/s, and at least 0.1 m/s.
        """
        offset_m_s, slope = self.sigma_m_s
        return np.asarray(np.maximum(offset_m_s + slope * wind_m_s, _LEAST_SIGMA_M_S))

    def _sigma_ratios(self, timeline: Timeline, cut_in_m_s: float) -> Floats:
        """Each row's turbulence over the typical one, from cut-in up."""
        ratios = timeline.sigma_m_s / self.typical_sigma_m_s(timeline.wind_m_s)
        return np.asarray(ratios[timeline.wind_m_s >= cut_in_m_s])

    def _air(self, turn: int) -> Air:
        """Over nine turns, each of three densities meets each of three yaw errors."""
        rounds, place = divmod(turn, len(self.yaw_deg))
        density = self.density_kg_m3[(turn + rounds) % len(self.density_kg_m3)]
        return Air(density_kg_m3=density, shear_exponent=self.shear_exponent, yaw_deg=self.yaw_deg[place])
