"""Wind climates as shares of time, and IEC 61400-1's design classes.

A class has a Rayleigh distribution of the ten-minute mean wind V, and the normal turbulence model for the
standard deviation within ten minutes: σ = I_ref · (0.75 V + 5.6 m/s).
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from windtwin._display import summary
from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.fatigue import Weibull

# A ten-minute mean above this is a fault of the anemometer, and no distribution has time there.
HIGHEST_WIND_M_S = 60.0
WHOLE_WINDS_M_S = np.arange(HIGHEST_WIND_M_S + 1)
RUNNING_M_S = (3.0, 25.0)  # the usual cut-in and cut-out
# Fine enough to sum a damage that goes as the tenth power of the wind.
_BIN_M_S = 1 / 16

# IEC 61400-1, from its third edition on.
_MEAN_WIND_M_S = {"I": 10.0, "II": 8.5, "III": 7.5}
_REFERENCE_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
_NORMAL_TURBULENCE_OFFSET_M_S = 5.6
_NORMAL_TURBULENCE_SLOPE = 0.75
_CLASS_NAME = re.compile(r"(?:IEC)?(I{1,3}|[123])(A\+|[ABC])")


@dataclass(frozen=True, eq=False, repr=False)
class Climate:
    """Ten-minute conditions, each with its share of all time. Time that does no damage is left out.

    Attributes:
        wind_m_s: Each condition's mean wind, in m/s.
        turbulence_intensity: Its turbulence intensity, as a share.
        share: Its share of all time. The shares add up to 1 at most.
    """

    wind_m_s: Floats
    turbulence_intensity: Floats
    share: Floats

    def __repr__(self) -> str:
        time_share = np.sum(self.share)
        mean_wind_m_s = np.dot(self.share, self.wind_m_s) / (time_share or 1)
        return summary(self, conditions=len(self.share), time_share=time_share, mean_wind_m_s=mean_wind_m_s)

    @classmethod
    def of(cls, wind: Weibull, sigma_m_s: tuple[float, float]) -> Climate:
        """The climate of a wind distribution.

        Args:
            wind: The distribution of the ten-minute mean wind V.
            sigma_m_s: The pair (a, b) of the standard deviation within ten minutes, a + b · V, with a in m/s.

        Returns:
            One condition for each narrow bin of the wind.
        """
        offset_m_s, slope = sigma_m_s
        low = np.arange(0, HIGHEST_WIND_M_S, _BIN_M_S)
        middle = low + _BIN_M_S / 2
        share = wind.probability(low, low + _BIN_M_S)
        return cls(middle, offset_m_s / middle + slope, share)

    def within(self, low_m_s: float, high_m_s: float) -> Climate:
        """Keep only the time in a range of wind.

        Args:
            low_m_s: The lowest mean wind that counts, in m/s.
            high_m_s: The highest, in m/s.

        Returns:
            The same conditions, with a share of zero outside the range.
        """
        is_inside = (self.wind_m_s >= low_m_s) & (self.wind_m_s <= high_m_s)
        return replace(self, share=self.share * is_inside)

    def share_outside(self, low_m_s: float, high_m_s: float) -> float:
        """How much of this climate's time is outside a range of wind.

        Args:
            low_m_s: The range's lowest mean wind, in m/s.
            high_m_s: Its highest, in m/s.

        Returns:
            The share of the time, from 0 to 1.
        """
        inside = self.within(low_m_s, high_m_s)
        return float(1 - inside.share.sum() / self.share.sum())


@dataclass(frozen=True, kw_only=True)
class DesignClass:
    """IEC 61400-1's Rayleigh wind and normal turbulence model, σ = I_ref · (0.75 V + 5.6 m/s).

    Attributes:
        mean_wind_m_s: The annual mean wind at the hub, in m/s.
        reference_intensity: I_ref, as a share such as 0.14.
        life_years: The design life, in years.
        STOPS_A_YEAR: The customary count of normal stops at rated wind, beside those at cut-in and cut-out.

    Raises:
        InputError: A value is not positive.
    """

    STOPS_A_YEAR: ClassVar[float] = 50.0

    mean_wind_m_s: float
    reference_intensity: float
    life_years: float = 20.0

    def __post_init__(self) -> None:
        if not (self.mean_wind_m_s > 0 and self.reference_intensity > 0 and self.life_years > 0):
            raise InputError("a design class's wind, turbulence and life must be positive")

    @classmethod
    def named(cls, name: str, life_years: float = 20.0) -> DesignClass:
        """One of the standard's classes, with the turbulence of its third edition and later.

        Args:
            name: Such as "IIA" or "2A": the wind class I, II or III, and the turbulence class A+, A, B or C.
            life_years: The design life, in years.

        Returns:
            The class.

        Raises:
            InputError: There is no such class.
        """
        bare_name = re.sub(r"[\s_-]", "", name.upper())
        match = _CLASS_NAME.fullmatch(bare_name)
        if not match:
            raise InputError(f"'{name}' is no design class; write I, II or III, then A+, A, B or C")
        wind_class, turbulence_class = match.groups()
        if wind_class.isdigit():
            wind_class = "I" * int(wind_class)
        return cls(
            mean_wind_m_s=_MEAN_WIND_M_S[wind_class],
            reference_intensity=_REFERENCE_INTENSITY[turbulence_class],
            life_years=life_years,
        )

    @property
    def sigma_m_s(self) -> tuple[float, float]:
        """The pair (a, b) of the wind's standard deviation within ten minutes, a + b · V, with a in m/s."""
        offset_m_s = _NORMAL_TURBULENCE_OFFSET_M_S * self.reference_intensity
        slope = _NORMAL_TURBULENCE_SLOPE * self.reference_intensity
        return offset_m_s, slope

    @property
    def climate(self) -> Climate:
        """The class's wind and turbulence, as shares of time."""
        wind = Weibull.from_mean(self.mean_wind_m_s)
        return Climate.of(wind, self.sigma_m_s)
