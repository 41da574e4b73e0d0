"""Measurements in bins of wind speed."""

from __future__ import annotations

import numpy as np
import pandas as pd


def bin_by_wind(rows: pd.DataFrame, *, width_m_s: float = 0.5, fewest: int = 3) -> pd.DataFrame:
    """Means of the numeric columns in each bin of `wind_m_s`, as in IEC 61400-12-1, with `rows` counted.

    Each mean's standard error is `<name>_sigma`. `turbulence_intensity` is added where there is a `wind_std_m_s`.
    """
    numbers = rows.select_dtypes("number")
    if "wind_std_m_s" in numbers:
        numbers = numbers.assign(turbulence_intensity=numbers["wind_std_m_s"] / numbers["wind_m_s"])
    bins = numbers.groupby(np.round(numbers["wind_m_s"].to_numpy() / width_m_s))
    means = bins.mean().join(bins.sem().add_suffix("_sigma")).assign(rows=bins.size())
    return means[means["rows"] >= fewest].reset_index(drop=True)
