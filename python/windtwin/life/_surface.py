"""A location's damage equivalent load (DEL) as a smooth function of wind and turbulence, with its uncertainty.

With V the mean wind, and g the logarithm of the turbulence intensity over a usual one at that wind,

    ln DEL = a(V) + b(V) · g + c · g²,

where a and b are linear between knots 1 m/s apart, and g² runs on as a straight line beyond |g| = 1. The
coefficients have a Gaussian prior that keeps a and b smooth. The fit is Bayesian linear regression, and the
records' scatter s is found with it by repeating s² = Σ residual² / (records − coefficients that the data fix).

Damage goes as DELᵐ, whose mean exceeds the power of the mean. So a is then raised at each knot by
ln(mean of exp(m · residual)) / m over the records near it.

The prior's figures have no published source. They are typical of a turbine's loads, and were chosen by trial.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._display import axes_or_new, summary
from windtwin._errors import InputError
from windtwin._types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# No record lies beyond 40 m/s in practice. Past the last knot, a and b stay as they are there.
_KNOTS_M_S = np.arange(0.0, 41.0)
# Rules that divide by the wind take at least this, so that they stay finite in a calm.
_LEAST_WIND_M_S = 1.0

# The usual turbulence, σ = 0.5 m/s + 0.09 V, is that of a typical site on land. It only centres g.
_USUAL_SIGMA_M_S = 0.5
_USUAL_SIGMA_SLOPE = 0.09
# No real wind has a lower turbulence intensity, and the logarithm needs a floor.
_LEAST_INTENSITY = 0.02
# Beyond this |g|, a factor of e in turbulence, either gravity or the gusts have taken over, and the bend ends.
_BEND_REACH = 1.0

# The prior of a, in ln DEL. Its level is all but free: one standard deviation is a factor of 150.
_LEVEL_SIGMA = 5.0
# Loads grow about as a power of the wind, so the slope of a has a standard deviation of 1 / V, in 1 / (m/s). The
# lower limit leaves room for a peak in strong wind, and the upper one keeps a from swinging in a calm.
_SLOPE_SIGMA_LIMITS = (0.06, 0.3)
# The slopes' correlation falls to 1/e over this, the width of the peak at rated wind. A trend fades as fast past the data.
_SLOPE_REACH_M_S = 4.0

# The prior of b, the load's exponent in turbulence. It lies between that of gravity alone, 0, and of gusts alone, 1.
_EXPONENT = 0.6
_EXPONENT_SIGMA = 0.4
# Most of its variance is common to all winds, so that any record informs it. The rest differs between
# partial and full load, which are about 10 m/s apart.
_EXPONENT_COMMON_SHARE = 0.7
_EXPONENT_LOCAL_SHARE = 0.3
_EXPONENT_REACH_M_S = 10.0

# The prior of c. Where gravity and gusts both add to the load, the exponent grows a little with the gusts.
_BEND = 0.05
_BEND_SIGMA = 0.15

# The records' scatter in ln DEL starts at the 10 % that is typical of ten minutes, and settles well within these passes.
_FIRST_SCATTER = 0.1
_PASSES = 20
# It is estimated as if two more records were 5 % off, so that a few records that happen to agree are not trusted.
_PRIOR_RECORDS = 2
_PRIOR_SCATTER = 0.05

# With fewer records, or over less wind, the surface would be the prior's and not theirs.
_FEWEST_RECORDS = 5
_LEAST_WIND_SPAN_M_S = 3.0
# A load under this share of the mean does no damage. It is raised to that, or its logarithm would pull the fit down.
_LEAST_LOAD_SHARE = 0.01

# Each draw of the coefficients is paired with its opposite. 400 put 20 beyond each end of a 90 % interval.
_DRAW_PAIRS = 200
# Records raise a knot with a Gaussian weight of this width, which spans a few bins of wind.
_LIFT_WIDTH_M_S = 2.0
# Every record has at least this weight, so that a knot far from all of them is raised by their mean.
_LEAST_LIFT_WEIGHT = 1e-6


def _terms(wind: Floats, intensity: Floats | None) -> Floats:
    """The regression's design matrix: a row a condition, and columns for a and b at each knot, and for c."""
    on_knots = np.clip(wind, 0, _KNOTS_M_S[-1])
    distance = np.abs(on_knots[:, None] - _KNOTS_M_S)
    hats = np.maximum(1 - distance, 0)
    if intensity is None:
        gusts = 0 * wind
    else:
        usual = _USUAL_SIGMA_SLOPE + _USUAL_SIGMA_M_S / np.maximum(wind, _LEAST_WIND_M_S)
        gusts = np.log(np.maximum(intensity, _LEAST_INTENSITY) / usual)
    bent = np.clip(gusts, -_BEND_REACH, _BEND_REACH)
    bend = bent * (2 * gusts - bent)
    return np.column_stack([hats, hats * gusts[:, None], bend])


@functools.cache
def _prior_precision() -> Floats:
    """Of a and b at the knots, and of c. The level a is the running sum of its slopes."""
    apart_m_s = np.abs(_KNOTS_M_S[:, None] - _KNOTS_M_S)
    slope_sigma = np.clip(1.0 / np.maximum(_KNOTS_M_S, _LEAST_WIND_M_S), *_SLOPE_SIGMA_LIMITS)
    slope_covariance = np.outer(slope_sigma, slope_sigma) * np.exp(-apart_m_s / _SLOPE_REACH_M_S)
    running_sum = np.tri(len(_KNOTS_M_S))
    level_covariance = _LEVEL_SIGMA**2 + running_sum @ slope_covariance @ running_sum.T

    local = _EXPONENT_LOCAL_SHARE * np.exp(-apart_m_s / _EXPONENT_REACH_M_S)
    exponent_covariance = _EXPONENT_SIGMA**2 * (_EXPONENT_COMMON_SHARE + local)

    knots = len(_KNOTS_M_S)
    precision = np.zeros((2 * knots + 1, 2 * knots + 1))
    precision[:knots, :knots] = np.linalg.inv(level_covariance)
    precision[knots:-1, knots:-1] = np.linalg.inv(exponent_covariance)
    precision[-1, -1] = _BEND_SIGMA**-2
    return precision


@dataclass(frozen=True, kw_only=True)
class _Posterior:
    mean: Floats
    covariance: Floats
    scatter: float
    residuals: Floats  # widened to the scatter, as a fit leaves them smaller

    def draws(self, seed: int) -> Floats:
        """The mean, and then coefficients that are as plausible."""
        normal = np.random.default_rng(seed).standard_normal((_DRAW_PAIRS, len(self.mean)))
        symmetric = (self.covariance + self.covariance.T) / 2
        offsets = normal @ np.linalg.cholesky(symmetric).T
        return np.asarray(self.mean + np.vstack([np.zeros_like(self.mean), offsets, -offsets]))


def _regress(terms: Floats, log_loads: Floats) -> _Posterior:
    records = len(log_loads)
    at_knots = np.repeat([log_loads.mean(), _EXPONENT], len(_KNOTS_M_S))
    prior_mean = np.append(at_knots, _BEND)
    gram = terms.T @ terms
    excess = log_loads - terms @ prior_mean
    projected = terms.T @ excess
    variance = _FIRST_SCATTER**2
    for _ in range(_PASSES):
        covariance = np.asarray(np.linalg.inv(gram / variance + _prior_precision()), float)
        shift = covariance @ projected / variance
        residuals = excess - terms @ shift
        fixed_by_data = np.sum(covariance * gram) / variance
        freedom = records - fixed_by_data
        squares = residuals @ residuals + _PRIOR_RECORDS * _PRIOR_SCATTER**2
        variance = squares / (freedom + _PRIOR_RECORDS)
    widened = residuals * np.sqrt(records / freedom)
    scatter = float(np.sqrt(variance))
    return _Posterior(mean=prior_mean + shift, covariance=covariance, scatter=scatter, residuals=widened)


def _lift(wind: Floats, residuals: Floats, m: float) -> Floats:
    """What to add to a at each knot, so that the surface does the damage of the records near it."""
    apart_m_s = _KNOTS_M_S[:, None] - np.clip(wind, 0, _KNOTS_M_S[-1])
    weights = np.exp(-0.5 * (apart_m_s / _LIFT_WIDTH_M_S) ** 2) + _LEAST_LIFT_WEIGHT
    damage_ratio = weights @ np.exp(m * residuals) / weights.sum(axis=1)
    return np.asarray(np.log(damage_ratio) / m)


def _check_records(wind: Floats, intensity: Floats, loads: Floats, m: float) -> None:
    are_alike = wind.ndim == 1 and wind.shape == intensity.shape == loads.shape
    if not (are_alike and 0 < m < np.inf):
        raise InputError(
            "a load surface needs a positive exponent, and a wind, turbulence and load for each record"
        )
    values = np.array([wind, intensity, loads])
    if not (np.isfinite(values) & (values >= 0)).all():
        raise InputError("every record's wind, turbulence and load must be a number of zero or more")
    if len(wind) < _FEWEST_RECORDS or np.ptp(wind) < _LEAST_WIND_SPAN_M_S or not loads.any():
        there = "there is 1" if len(wind) == 1 else f"there are {len(wind)}"
        raise InputError(f"a life needs at least five loaded records over 3 m/s of wind, and {there}")


class LoadSurface:
    """A location's 1 Hz damage equivalent load (DEL) as a smooth function of wind and turbulence.

    With V the mean wind and σ its standard deviation, ln DEL = a(V) + b(V) · ln σ + c · ln² σ is fitted to the
    records by Bayesian regression. Their scatter adds damage, so the surface is raised until it does the damage
    of the records near each wind.

    Args:
        wind_m_s: Each record's mean wind, in m/s.
        turbulence_intensity: Each record's turbulence intensity, as a share. With None, the load depends on the
            wind alone.
        loads: Each record's 1 Hz DEL, in any unit.
        m: The Wöhler exponent of those DELs.
        seed: Chooses the random draws that carry the fit's uncertainty.

    Attributes:
        records: How many records were fitted.
        has_turbulence: Whether they had turbulence intensities.
        wind_range_m_s: Their lowest and highest wind, in m/s.
        intensity_range: Their lowest and highest turbulence intensity.
        scatter: Their standard deviation about the surface, as a share of the load.

    Raises:
        InputError: A value is negative or missing, or there are fewer than five records over 3 m/s of wind.
    """

    def __init__(
        self,
        wind_m_s: ArrayLike,
        turbulence_intensity: ArrayLike | None,
        loads: ArrayLike,
        m: float,
        *,
        seed: int = 0,
    ) -> None:
        wind = np.asarray(wind_m_s, float)
        values = np.asarray(loads, float)
        intensity = np.zeros_like(wind)
        if turbulence_intensity is not None:
            intensity = np.asarray(turbulence_intensity, float)
        _check_records(wind, intensity, values, m)
        self.m = float(m)
        self.records = len(wind)
        self.has_turbulence = turbulence_intensity is not None
        self.wind_range_m_s = (float(wind.min()), float(wind.max()))
        self.intensity_range = (float(intensity.min()), float(intensity.max()))

        log_loads = np.log(np.maximum(values, _LEAST_LOAD_SHARE * values.mean()))
        posterior = _regress(self._terms(wind, intensity), log_loads)
        self.scatter = posterior.scatter
        self._coefficients = posterior.draws(seed)
        self._coefficients[:, : len(_KNOTS_M_S)] += _lift(wind, posterior.residuals, m)
        self._fitted = (wind, intensity, values)

    def __repr__(self) -> str:
        return summary(
            self, m=self.m, records=self.records, wind_range_m_s=self.wind_range_m_s, scatter=self.scatter
        )

    @classmethod
    def from_records(cls, records: pd.DataFrame, m: float) -> LoadSurface:
        """Fit a table of records, such as one channel's rows of `records.csv`.

        Args:
            records: Rows with `wind_m_s`, `turbulence_intensity` and `del`. Those without a wind are left out. So
                are those without an intensity, unless none has one.
            m: The Wöhler exponent of the DELs.

        Returns:
            The surface.
        """
        if records["turbulence_intensity"].isna().all():
            rows = records.dropna(subset="wind_m_s")
            return cls(rows["wind_m_s"], None, rows["del"], m)
        rows = records.dropna(subset=["wind_m_s", "turbulence_intensity"])
        return cls(rows["wind_m_s"], rows["turbulence_intensity"], rows["del"], m)

    def _terms(self, wind: Floats, intensity: Floats) -> Floats:
        return _terms(wind, intensity if self.has_turbulence else None)

    def _log_draws(self, wind_m_s: ArrayLike, turbulence_intensity: ArrayLike) -> Floats:
        wind = np.atleast_1d(np.asarray(wind_m_s, float))
        intensity = np.broadcast_to(np.asarray(turbulence_intensity, float), wind.shape)
        return np.asarray(self._coefficients @ self._terms(wind, intensity).T)

    def draws(self, wind_m_s: ArrayLike, turbulence_intensity: ArrayLike) -> Floats:
        """The load in some conditions, with the fit's uncertainty.

        Args:
            wind_m_s: Each condition's mean wind, in m/s.
            turbulence_intensity: Its turbulence intensity as a share, or one for all.

        Returns:
            DELs in the records' unit, by draw and condition. The first row is the best estimate, and the others
            are as plausible.
        """
        return np.asarray(np.exp(self._log_draws(wind_m_s, turbulence_intensity)))

    def __call__(self, wind_m_s: ArrayLike, turbulence_intensity: ArrayLike) -> Floats:
        """The best estimate of the load in some conditions.

        Args:
            wind_m_s: Each condition's mean wind, in m/s.
            turbulence_intensity: Its turbulence intensity as a share, or one for all.

        Returns:
            A DEL for each, in the records' unit.
        """
        return np.asarray(np.exp(self._log_draws(wind_m_s, turbulence_intensity)[0]))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the records against the wind, and the surface at a low, a middle and a high turbulence of theirs.

        Args:
            ax: The axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        wind, intensity, loads = self._fitted
        ax.plot(wind, loads, ".", color="0.6", markersize=4, label="records")
        winds = np.linspace(*self.wind_range_m_s)
        if self.has_turbulence:
            for level in np.quantile(intensity, [0.1, 0.5, 0.9]):
                ax.plot(winds, self(winds, level), label=f"turbulence intensity {level:.0%}")
        else:
            ax.plot(winds, self(winds, 0.0), label="fit")
        ax.set(xlabel="Wind (m/s)", ylabel=f"1 Hz DEL for m = {self.m:g} (the records' unit)")
        ax.legend()
        return ax
