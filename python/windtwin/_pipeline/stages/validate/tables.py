"""The tables that compare a load campaign's sources."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._errors import InputError, warn
from windtwin._pipeline.stages.validate.campaign import MEASURED
from windtwin._pipeline.stages.validate.gathered import Gathered
from windtwin.validation import rank_models, spectral_peaks

_RANKING = ["channel", "model", "rank", "error", "error_low", "error_high"]


def ranking(found: Gathered) -> pd.DataFrame:
    spectral, parts = bool(found.tallies[MEASURED].bands), []
    for k, channel in enumerate(found.units):
        figures = {}
        for source, tally in found.tallies.items():
            rows = {
                n: np.r_[s.statistics[k, [0, 1, 4]], tally.bands[n][k] if spectral else []]
                for n, s in tally.summaries.items()
            }
            table = pd.DataFrame(list(rows.values()), list(rows)).reindex(found.records["record"])
            if source == MEASURED or table[0].notna().any():
                figures[source] = table.to_numpy()
        measured = figures.pop(MEASURED)
        try:
            parts += [rank_models(measured, figures, found.bins).assign(channel=channel)] if figures else []
        except InputError as error:
            warn(f"The models are not ranked on {channel}: {error}.")
    table = pd.concat(parts) if parts else pd.DataFrame(columns=_RANKING)
    if parts and table["records"].min() < 10:
        warn(f"A ranking rests on only {table['records'].min()} records, so its intervals are too narrow.")
    return table[[*_RANKING, *table.columns.drop(_RANKING)]]


def spectra(found: Gathered, modes: dict[str, float]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Averaged by wind bin; and the measured peaks, each with the nearest of every model."""
    frequency, tables, matches = found.tallies[MEASURED].frequency, [], []
    for low, records in found.records.groupby("wind_low_m_s"):
        turns = records["rotor_rpm"].mean() / 60
        marks = ({f"{n}P": n * turns for n in (1, 2, 3, 6, 9)} if turns > 0 else {}) | modes
        averaged = {name: tally.spectra(records["wind_m_s"].iloc[0]) for name, tally in found.tallies.items()}
        densities = {name: values for name, values in averaged.items() if values is not None}
        for k, channel in enumerate(found.units):
            own = {name: values[k] for name, values in densities.items()}
            tables += [
                pd.DataFrame(
                    {"channel": channel, "wind_low_m_s": low, "frequency_hz": frequency}
                    | {f"density_{n}": d for n, d in own.items()}
                )
            ]
            peaks = {
                name: spectral_peaks(frequency, d, marks, most=6 if name == MEASURED else 99)
                for name, d in own.items()
            }
            for hz, height, label in peaks[MEASURED].to_numpy() if MEASURED in peaks else ():
                for name, theirs in peaks.items():
                    off = np.abs(theirs["frequency_hz"].to_numpy(float) / hz - 1)
                    match = (
                        theirs.iloc[off.argmin()]
                        if (off < 0.15).any()
                        else {"frequency_hz": np.nan, "density": np.nan}
                    )
                    matches.append(
                        (
                            channel,
                            low,
                            label,
                            hz,
                            name,
                            match["frequency_hz"],
                            10 * np.log10(match["density"] / height),
                        )
                    )
    columns = ["channel", "wind_low_m_s", "label", "measured_hz", "source", "frequency_hz", "level_db"]
    return pd.concat(tables), pd.DataFrame(matches, columns=columns).round(4)


def by_bin(table: pd.DataFrame) -> pd.DataFrame:
    """Means of the records' means and deviations, their extremes, and the load of equal damage."""
    keys = ["source", "channel", "wind_low_m_s", "wind_high_m_s"]
    scale = table.groupby(keys)["del"].transform("max")
    damage = table["duration_s"] * (table["del"] / scale.clip(lower=1e-300)) ** table["m"]
    groups = table.assign(damage=damage).groupby(keys, sort=False)
    bins = groups[["wind_m_s", "turbulence_intensity", "rotor_rpm", "mean", "std"]].mean()
    bins.insert(0, "records", groups.size())
    bins["min"], bins["max"] = groups["min"].min(), groups["max"].max()
    bins["del"] = groups["del"].max() * (groups["damage"].sum() / groups["duration_s"].sum()) ** (
        1 / groups["m"].first()
    )
    return bins.reset_index().sort_values("wind_low_m_s", kind="stable")
