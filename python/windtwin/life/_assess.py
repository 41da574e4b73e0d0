"""Miner's sum over a turbine's history."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import YEAR_S
from windtwin.fatigue import SnCurve
from windtwin.life._surface import LoadSurface
from windtwin.life._wind import Climate, DesignClass, History

Interval = tuple[float, float, float]  # the best estimate, then the ends of its 90 % interval


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    consumed: Interval  # 1 is the whole life
    remaining_years: Interval  # under usual years; negative once the life is used up
    extrapolated_share: float  # of the damage, at winds or turbulence beyond the records'
    by_wind: pd.DataFrame  # wind_m_s, and each whole m/s's damage a year: site_per_year, design_per_year


def curve_capacity(curve: SnCurve, m: float) -> float:
    """N · rangeᵐ on a line of slope m that lies nowhere above the curve. A DEL has one slope, and no cut-off."""
    slopes = sorted([curve.slope, curve.second_slope or curve.slope])
    if not slopes[0] <= m <= slopes[1] or slopes[0] < curve.slope:
        raise InputError(
            f"its loads are for m = {m:g}, but its S-N curve has the slope {' and '.join(f'{s:g}' for s in sorted(set(slopes)))}"
        )
    cycles = curve.knee_cycles if curve.second_slope else curve.cycles
    return float(cycles * (curve.range_mpa * (curve.cycles / cycles) ** (1 / curve.slope)) ** m)


def _interval(draws: Floats) -> Interval:
    low, high = np.quantile(draws[1:], [0.05, 0.95], method="nearest")
    return float(draws[0]), float(min(low, draws[0])), float(max(high, draws[0]))


def _beyond(surface: LoadSurface, climate: Climate, damage: Floats) -> float:
    (low, high), wind = surface.wind_range_m_s, climate.wind_m_s
    gustier = surface.has_turbulence & (climate.turbulence_intensity > 1.1 * surface.intensity_range[1])
    return float(damage[(wind < low - 1) | (wind > high + 1) | gustier].sum() / (damage.sum() or 1))


def assess_life(
    surface: LoadSurface,
    history: History,
    against: DesignClass | SnCurve,
    *,
    mpa_per_unit: float = 1.0,
    wind_range_m_s: tuple[float, float] | None = None,
    wind_uncertainty: float = 0.02,
    load_uncertainty: float = 0.05,
    seed: int = 0,
) -> Assessment:
    """The share of a location's life that is used, and the years that are left.

    Against a design class, the whole life is the damage of that class's wind over its design life, by the
    same surface, from 3 to 25 m/s by default. Against an S-N curve it is a Miner's sum of one, in all
    winds, and `mpa_per_unit` turns the loads into stress. The uncertainties are standard deviations, as
    shares: of the site's anemometer, and of the loads' scale, which cancels against a design class.
    """
    m, relative = surface.m, isinstance(against, DesignClass)
    limits = wind_range_m_s or ((3.0, 25.0) if relative else (0.0, np.inf))
    if not (
        0 < mpa_per_unit < np.inf and min(wind_uncertainty, load_uncertainty) >= 0 and limits[0] < limits[1]
    ):
        raise InputError(
            "the stress factor must be positive, uncertainties not negative, and the winds increasing"
        )

    def damage(climate: Climate, faster: float = 1.0) -> Floats:
        """Σ cycles · rangeᵐ a year, by draw and condition."""
        loads = surface.draws(climate.wind_m_s * faster, climate.turbulence_intensity) * mpa_per_unit
        return np.asarray(YEAR_S * climate.within(*limits).share * loads**m)

    usual = damage(history.usual)
    if not usual[0].sum() > 0:
        raise InputError(f"the site has no running time with wind from {limits[0]:g} to {limits[1]:g} m/s")
    normal = np.random.default_rng(seed).standard_normal((3, len(usual)))
    normal[:, 0] = 0
    power = np.log(damage(history.usual, 1.05)[0].sum() / damage(history.usual, 1 / 1.05)[0].sum()) / (
        2 * np.log(1.05)
    )
    beyond, winds = _beyond(surface, history.usual, usual[0]), np.arange(61.0)
    by_wind = pd.DataFrame({"wind_m_s": winds, "design_per_year": np.nan})

    def binned(climate: Climate, values: Floats) -> Floats:
        return np.asarray(
            np.bincount(np.rint(climate.wind_m_s).astype(int), values, len(winds))[: len(winds)], float
        )

    if isinstance(against, DesignClass):
        design = damage(against.climate)
        capacity = design.sum(axis=1) * against.life_years
        beyond = max(beyond, _beyond(surface, against.climate, design[0]))
        by_wind["design_per_year"] = binned(against.climate, design[0]) / capacity[0]
    else:
        capacity = curve_capacity(against, m) * np.exp(m * load_uncertainty * normal[0])
    by_wind["site_per_year"] = binned(history.usual, usual[0]) / capacity[0]
    capacity = capacity * np.exp(power * wind_uncertainty * normal[1])
    rate = usual.sum(axis=1) / capacity * np.exp(power * history.wind_sigma * normal[2])
    consumed = (
        history.observed_years * damage(history.observed).sum(axis=1) / capacity
        + history.unobserved_years * rate
    )
    return Assessment(
        consumed=_interval(consumed),
        remaining_years=_interval((1 - consumed) / rate),
        extrapolated_share=beyond,
        by_wind=by_wind[by_wind.drop(columns="wind_m_s").max(axis=1) > 1e-5 * rate[0]],
    )
