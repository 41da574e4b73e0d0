"""The tables that compare a load campaign's sources.

A wind bin's damage equivalent load is that of equal damage, (Σ t · DELᵐ / Σ t)^(1/m) over its records of the
duration t. Its spectrum is the plain mean of theirs.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin._units import MINUTE_S
from windtwin._words import counted
from windtwin.validation._procedure import MEASURED, Procedure
from windtwin.validation._ranking import rank_models
from windtwin.validation._records import STATISTICS
from windtwin.validation._spectra import Peak, find_peaks, label_of
from windtwin.validation._tally import Tally

_RANKING_COLUMNS = ["channel", "model", "rank", "error", "error_low", "error_high"]
_SPECTRUM_COLUMNS = ["channel", "wind_low_m_s", "frequency_hz"]
_PEAK_COLUMNS = ["channel", "wind_low_m_s", "label", "measured_hz", "source", "frequency_hz", "level_db"]

_FEWEST_FOR_INTERVALS = 10  # records; resampling fewer understates their scatter
_HARMONICS = (1, 2, 3, 6, 9)  # of the rotor speed: a blade's first ones, and a three-bladed rotor's
_MOST_MEASURED_PEAKS = 6  # of a spectrum, to keep the table readable
_MOST_MODEL_PEAKS = 99  # among which a match is sought, which is all of them in practice
_MATCH_WITHIN = 0.15  # of a measured peak's frequency; chosen so that a mistuned mode is still matched
_PEAK_DECIMALS = 4
_TINY = 1e-300  # in the place of a load of zero, as a divisor


@dataclass(frozen=True)
class _BinSpectra:
    wind_low_m_s: float
    rotor_hz: float
    by_source: dict[str, Floats]  # each by channel and frequency


@dataclass(frozen=True)
class Gathered:
    """All that a campaign has read."""

    procedure: Procedure
    units: dict[str, str]  # of the results, by channel
    records: pd.DataFrame
    tallies: dict[str, Tally]  # by source, with the measurements first

    def statistics(self) -> pd.DataFrame:
        tables = [self._statistics_of(source) for source in self.tallies]
        return pd.concat(tables, ignore_index=True)

    def _statistics_of(self, source: str) -> pd.DataFrame:
        summaries = self.tallies[source].summaries
        channels = self.procedure.channels
        records = self.records[self.records["record"].isin(summaries)]
        own = [summaries[name] for name in records["record"]]
        records = records.assign(file=[summary.file for summary in own])

        rows = records.loc[records.index.repeat(len(channels))].reset_index(drop=True)
        rows["source"] = source
        rows["channel"] = list(self.units) * len(records)
        rows["unit"] = list(self.units.values()) * len(records)
        rows["m"] = [channel.wohler_exponent for channel in channels] * len(records)
        rows[list(STATISTICS)] = np.vstack([summary.statistics for summary in own])
        return rows.dropna(subset="mean")

    def ranking(self) -> pd.DataFrame:
        parts = []
        for number, channel in enumerate(self.units):
            measured, models = self._figures(number)
            if not models:
                continue
            try:
                ranked = rank_models(measured, models, self.records["wind_low_m_s"])
            except InputError as error:
                warn(f"The models are not ranked on {channel}: {error}.")
            else:
                parts.append(ranked.assign(channel=channel))
        if not parts:
            return pd.DataFrame(columns=_RANKING_COLUMNS)

        table = pd.concat(parts, ignore_index=True)
        fewest = table["records"].min()
        if fewest < _FEWEST_FOR_INTERVALS:
            warn(f"A ranking rests on only {counted(fewest, 'record')}, so its intervals are too narrow.")
        return table[[*_RANKING_COLUMNS, *table.columns.drop(_RANKING_COLUMNS)]]

    def _figures(self, channel: int) -> tuple[Floats, dict[str, Floats]]:
        """Those of the measurements, and of each model that has the channel."""
        names = list(self.records["record"])
        with_bands = self.tallies[MEASURED].has_spectra
        figures = {}
        for source, tally in self.tallies.items():
            own = tally.figures(names, channel, with_bands=with_bands)
            if source == MEASURED or not np.isnan(own[:, 0]).all():
                figures[source] = own
        measured = figures.pop(MEASURED)
        return measured, figures

    def _bin_spectra(self) -> Iterator[_BinSpectra]:
        for _, records in self.records.groupby("wind_low_m_s"):
            first = records.iloc[0]
            by_source = {}
            for source, tally in self.tallies.items():
                mean = tally.mean_spectra(first["wind_m_s"])
                if mean is not None:
                    by_source[source] = mean
            rotor_hz = records["rotor_rpm"].mean() / MINUTE_S
            yield _BinSpectra(first["wind_low_m_s"], rotor_hz, by_source)

    def spectra(self) -> pd.DataFrame:
        if not any(tally.has_spectra for tally in self.tallies.values()):
            return pd.DataFrame(columns=_SPECTRUM_COLUMNS)
        frequency_hz = self.procedure._frequencies_hz()
        rows = pd.DataFrame({"channel": pd.Index(self.units).repeat(len(frequency_hz))})
        rows["wind_low_m_s"] = np.nan
        rows["frequency_hz"] = np.tile(frequency_hz, len(self.units))
        tables = []
        for spectra in self._bin_spectra():
            table = rows.assign(wind_low_m_s=spectra.wind_low_m_s)
            for source, densities in spectra.by_source.items():
                table[f"density_{source}"] = densities.ravel()
            tables.append(table)
        return pd.concat(tables, ignore_index=True)

    def peaks(self, modes_hz: Mapping[str, float]) -> pd.DataFrame:
        frequency_hz = self.procedure._frequencies_hz()
        rows = []
        for spectra in self._bin_spectra():
            if MEASURED not in spectra.by_source:
                continue
            marks = {}
            if spectra.rotor_hz > 0:
                marks = {f"{harmonic}P": harmonic * spectra.rotor_hz for harmonic in _HARMONICS}
            marks.update(modes_hz)
            for number, channel in enumerate(self.units):
                densities = {source: each[number] for source, each in spectra.by_source.items()}
                for match in _matched_peaks(frequency_hz, densities, marks):
                    rows.append((channel, spectra.wind_low_m_s, *match))
        return pd.DataFrame(rows, columns=_PEAK_COLUMNS).round(_PEAK_DECIMALS)


def _matched_peaks(
    frequency_hz: Floats, densities: Mapping[str, Floats], marks: Mapping[str, float]
) -> Iterator[tuple[str, float, str, float, float]]:
    """Each measured peak's label and frequency, with each source's nearest peak and its level over it."""
    peaks = {}
    for source, density in densities.items():
        most = _MOST_MEASURED_PEAKS if source == MEASURED else _MOST_MODEL_PEAKS
        peaks[source] = find_peaks(frequency_hz, density)[:most]
    for measured in peaks[MEASURED]:
        label = label_of(measured, marks, frequency_hz)
        for source, candidates in peaks.items():
            match = _nearest(candidates, measured.frequency_hz)
            level_db = 10 * np.log10(match.density / measured.density)
            yield label, measured.frequency_hz, source, match.frequency_hz, level_db


def _nearest(candidates: list[Peak], frequency_hz: float) -> Peak:
    nearest = Peak(np.nan, np.nan)
    least_offset = _MATCH_WITHIN
    for peak in candidates:
        offset = abs(peak.frequency_hz / frequency_hz - 1)
        if offset < least_offset:
            nearest = peak
            least_offset = offset
    return nearest


def by_wind_bin(statistics: pd.DataFrame) -> pd.DataFrame:
    keys = ["source", "channel", "wind_low_m_s", "wind_high_m_s"]
    # Each load is divided by its bin's largest, so that its power cannot overflow.
    largest = statistics.groupby(keys)["del"].transform("max")
    relative_load = statistics["del"] / largest.clip(lower=_TINY)
    damage = statistics["duration_s"] * relative_load ** statistics["m"]
    groups = statistics.assign(damage=damage).groupby(keys, sort=False)

    bins = groups[["wind_m_s", "turbulence_intensity", "rotor_rpm", "mean", "std"]].mean()
    bins.insert(0, "records", groups.size())
    bins["min"] = groups["min"].min()
    bins["max"] = groups["max"].max()
    damage_rate = groups["damage"].sum() / groups["duration_s"].sum()
    bins["del"] = groups["del"].max() * damage_rate ** (1 / groups["m"].first())
    return bins.reset_index().sort_values("wind_low_m_s", kind="stable", ignore_index=True)
