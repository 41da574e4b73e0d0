"""From records to a lifetime, after Eqs. 1 to 4 and 26 to 29 of Pedersen et al. (2026)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin._units import YEAR_S
from windtwin.fatigue._counting import power_sum

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Weibull:
    """The distribution of ten-minute mean wind at hub height."""

    scale_m_s: float
    shape: float = 2.0

    def __post_init__(self) -> None:
        if not (self.scale_m_s > 0 and self.shape > 0):
            raise InputError("a Weibull distribution's scale and shape must be positive")

    @classmethod
    def from_mean(cls, mean_m_s: float, shape: float = 2.0) -> Weibull:
        return cls(mean_m_s / math.gamma(1 + 1 / cls(1, shape).shape), shape)

    def probability(self, low_m_s: ArrayLike, high_m_s: ArrayLike) -> Floats:
        low, high = (
            np.exp(-((np.maximum(v, 0) / self.scale_m_s) ** self.shape)) for v in (low_m_s, high_m_s)
        )
        return np.asarray(np.maximum(low - high, 0))


@dataclass(frozen=True, kw_only=True)
class LoadCase:
    """How much of the turbine's life a load case takes.

    Either `share` of the time in which the wind is within `wind_range_m_s`, or a number of
    `events_per_year`: one for the case, or one for each wind speed. A record then stands for one event.
    """

    share: float = 1.0
    wind_range_m_s: tuple[float, float] = (0.0, np.inf)
    events_per_year: float | Mapping[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Lifetime:
    equivalent_load: float  # the 1 Hz range over the whole life
    cases: pd.DataFrame  # case, records, del (Eq. 28), time_share, relative_damage (Eq. 2)
    bins: pd.DataFrame  # the same by case and wind_m_s, empty bins too
    uncovered_probability: float  # the share of the time that falls in bins with no record; it adds no damage


def combine_records(
    records: pd.DataFrame,
    m: float,
    wind: Weibull | Mapping[float, float] | None = None,
    cases: Mapping[str, LoadCase] | None = None,
    *,
    bin_width_m_s: float = 2.0,
) -> Lifetime:
    """Weight records' 1 Hz loads into a lifetime's.

    `records` has the columns `del` and `wind_m_s`, and optionally `case` and `duration_s`, which events
    need. `wind` is a distribution, or each bin's probability by its centre. Without a table, bins are
    `bin_width_m_s` wide, and centred on the records' winds where those lie on such a grid.
    """
    import pandas as pd

    for name in ("del", "wind_m_s"):
        if name not in records or not len(records) or not (records[name].to_numpy(float) >= 0).all():
            raise InputError(f"the records need a column '{name}' with a number of zero or more in each row")
    if not (m > 0 and bin_width_m_s > 0):
        raise InputError("the Wöhler exponent and the bins' width must be positive")
    rows = records.assign(case=records.get("case", next(iter(cases or ["all"]))))
    names = list(dict.fromkeys(rows["case"]))
    if cases is None and len(names) > 1:
        raise InputError(
            "the records are of several load cases, so each case's share of the time must be given"
        )
    cases = cases or {names[0]: LoadCase()}
    for name in set(names) - cases.keys():
        raise InputError(f"the load case '{name}' has records, but no share of the time")

    bins = pd.DataFrame(
        [
            {"case": name, **row}
            for name, case in cases.items()
            for row in _bins_of(name, case, rows[rows["case"] == name], m, wind, bin_width_m_s)
        ]
    )
    if bins["time_share"].sum() > 1.01:
        raise InputError(
            f"the load cases take {bins['time_share'].sum():.0%} of the time; check their shares"
        )
    loads = bins["del"].fillna(0).to_numpy()
    total = float(power_sum(loads, m, bins["time_share"].to_numpy()))
    bins["relative_damage"] = bins["time_share"] * (loads / total) ** m if total else 0.0
    summary = (
        bins.groupby("case", sort=False)[["records", "time_share", "relative_damage"]].sum().reset_index()
    )
    summary.insert(2, "del", [_mean_load(rows[rows["case"] == name], m) for name in summary["case"]])
    return Lifetime(total, summary, bins, float(bins.loc[bins["records"] == 0, "time_share"].sum()))


def _mean_load(rows: pd.DataFrame, m: float) -> float:
    """Eq. 28, with records of unequal length weighted by it."""
    if not len(rows):
        return np.nan
    weights = rows["duration_s"].to_numpy(float) if "duration_s" in rows else np.ones(len(rows))
    if not (weights > 0).all():
        raise InputError("every record's duration_s must be positive")
    return float(power_sum(rows["del"].to_numpy(float), m, weights / weights.sum()))


def _bins_of(
    name: str,
    case: LoadCase,
    rows: pd.DataFrame,
    m: float,
    wind: Weibull | Mapping[float, float] | None,
    width: float,
) -> list[dict[str, float]]:
    speeds = rows["wind_m_s"].to_numpy(float)
    events = case.events_per_year
    if events is None:
        centres, shares, places = _time_shares(name, case, speeds, wind, width)
    else:
        counts = (
            events if isinstance(events, Mapping) else {float(speeds.mean()) if len(rows) else 0.0: events}
        )
        if "duration_s" not in rows or not len(rows) or min(counts.values()) < 0:
            raise InputError(f"the load case '{name}' counts events, so it needs records with a duration_s")
        centres, shares = np.array(sorted(counts.items()), float).T
        places = np.abs(speeds[:, None] - centres).argmin(axis=1)
        durations = rows["duration_s"].to_numpy(float)
        shares *= [
            durations[places == k].mean() if k in places else durations.mean() for k in range(len(centres))
        ]
        shares /= YEAR_S
    return [
        {
            "wind_m_s": centre,
            "records": int(np.sum(places == k)),
            "del": _mean_load(rows[places == k], m),
            "time_share": share,
        }
        for k, (centre, share) in enumerate(zip(centres, shares, strict=True))
        if share > 1e-12 or k in places
    ]


def _time_shares(
    name: str, case: LoadCase, speeds: Floats, wind: Weibull | Mapping[float, float] | None, width: float
) -> tuple[Floats, Floats, np.typing.NDArray[np.intp]]:
    """Bins' centres and shares of the time, and each record's bin."""
    low, high = case.wind_range_m_s
    if not wind or not 0 <= case.share <= 1:
        raise InputError(f"the load case '{name}' needs the wind's distribution, and a share from 0 to 1")
    if isinstance(wind, Weibull):
        offsets = np.unique(np.round(speeds, 6) % width)
        centres = np.arange(offsets[0] if len(offsets) == 1 else 0.0, 100, width)
        shares = wind.probability(np.maximum(centres - width / 2, low), np.minimum(centres + width / 2, high))
        shares[0] = wind.probability(low, min(centres[0] + width / 2, high))
    else:
        centres, shares = np.array(sorted(wind.items()), float).T
        if not (shares >= 0).all() or shares.sum() > 1.01:
            raise InputError(
                f"the wind's probabilities must be fractions, but they sum to {shares.sum():.4g}"
            )
        shares = np.where((centres >= low) & (centres <= high), shares, 0.0)
        width = np.diff(centres).max() if len(centres) > 1 else width
    places = np.searchsorted((centres[1:] + centres[:-1]) / 2, speeds, "right")
    if (far := (speeds > centres[-1] + width / 2) | (speeds < centres[0] - width)).any():
        raise InputError(
            f"the record at {speeds[far][0]:g} m/s of the load case '{name}' is in no bin of the wind"
        )
    return centres, case.share * shares, places
