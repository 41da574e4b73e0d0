"""Ten-minute measurements in bins of wind speed, and the conditions that they were made in."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import warn
from windtwin._types import Floats
from windtwin._units import RPM

BIN_WIDTH_M_S = 0.5  # as in IEC 61400-12-1
TYPICAL_TURBULENCE = 0.12  # of a site on land, for data that has no deviation of the wind

# A logged value outside these ranges is a fault of the sensor.
_PLAUSIBLE_DENSITY_KG_M3 = (0.5, 2)
_PLAUSIBLE_TEMPERATURE_C = (-60, 60)
_ZERO_CELSIUS_K = 273.15


def bin_by_wind(rows: pd.DataFrame, *, width_m_s: float = BIN_WIDTH_M_S, fewest: int = 3) -> pd.DataFrame:
    """The means of ten-minute rows in each bin of wind speed, by the method of bins of IEC 61400-12-1.

    Args:
        rows: A table with `wind_m_s`. Columns that are not numeric are left out.
        width_m_s: The width of a bin, in m/s. The bins are centred on its multiples.
        fewest: The least number of rows for which a bin is kept.

    Returns:
        A row for each bin, with the mean of each column, its standard error as `<name>_sigma`, and the count
        `rows`. If there is a `wind_std_m_s`, the mean `turbulence_intensity` is added, as a fraction.
    """
    numbers = rows.select_dtypes("number")
    if "wind_std_m_s" in numbers:
        intensity = numbers["wind_std_m_s"] / numbers["wind_m_s"]
        numbers = numbers.assign(turbulence_intensity=intensity)
    bin_numbers = np.round(numbers["wind_m_s"].to_numpy() / width_m_s)
    bins = numbers.groupby(bin_numbers)
    standard_errors = bins.sem().add_suffix("_sigma")
    means = bins.mean().join(standard_errors).assign(rows=bins.size())
    return means[means["rows"] >= fewest].reset_index(drop=True)


def fill_turbulence(bins: pd.DataFrame) -> pd.DataFrame:
    """Give every bin a turbulence intensity at which a model can be run.

    Args:
        bins: The result of `bin_by_wind`.

    Returns:
        A copy whose `turbulence_intensity` lies between 0 and 1, and is a typical 0.12 where it was unknown.

    Warns:
        InputWarning: If there is no such column at all.
    """
    if "turbulence_intensity" not in bins:
        warn(
            "SCADA has no wind_std_m_s, so the model is compared at an assumed turbulence intensity of "
            f"{100 * TYPICAL_TURBULENCE:g} %."
        )
        return bins.assign(turbulence_intensity=TYPICAL_TURBULENCE)
    intensity = bins["turbulence_intensity"].fillna(TYPICAL_TURBULENCE)
    return bins.assign(turbulence_intensity=intensity.clip(0, 1))


def tip_speed_ratio(rotor_rpm: ArrayLike, wind_m_s: ArrayLike, radius_m: float) -> Floats:
    """The speed of the blades' tips over that of the wind.

    Args:
        rotor_rpm: The rotor's speeds, in rpm.
        wind_m_s: The winds at the hub, in m/s.
        radius_m: The rotor's radius, in m.

    Returns:
        The ratios. Columns of a table give a Series with their index.
    """
    tip_speed_m_s = np.multiply(rotor_rpm, RPM) * radius_m
    return np.divide(tip_speed_m_s, wind_m_s)


def scada_air_density(scada: pd.DataFrame, site_density_kg_m3: float) -> pd.Series[float]:
    """The air density in each row of SCADA.

    A logged density is taken as it is. Without one, the site's mean density is varied in inverse proportion
    to the absolute temperature, as for an ideal gas at constant pressure. A row whose value is missing or
    implausible gets the site's mean.

    Args:
        scada: Ten-minute rows, of which `air_density_kg_m3` or else `temperature_c` is used if it is there.
        site_density_kg_m3: The site's mean air density, in kg/m³.

    Returns:
        The density in kg/m³, with the index of `scada`.
    """
    density: Floats = np.full(len(scada), site_density_kg_m3)
    if "air_density_kg_m3" in scada:
        logged = scada["air_density_kg_m3"]
        density = np.where(logged.between(*_PLAUSIBLE_DENSITY_KG_M3), logged, density)
    elif "temperature_c" in scada:
        temperature_c = scada["temperature_c"]
        temperature_c = temperature_c.where(temperature_c.between(*_PLAUSIBLE_TEMPERATURE_C))
        coldness = 1 / (temperature_c + _ZERO_CELSIUS_K)
        relative = (coldness / coldness.mean()).fillna(1)
        density = density * relative.to_numpy()
    return pd.Series(density, index=scada.index, name="air_density_kg_m3")
