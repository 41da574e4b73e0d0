"""What is kept of a source's records. Whole spectra are only summed by wind bin, so memory stays flat."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windtwin._types import Floats
from windtwin.validation._procedure import Procedure
from windtwin.validation._records import STATISTICS
from windtwin.validation._reduction import Summary

# The ranking compares powers in bands, which scatter less than single lines do. They are evenly spaced in
# the logarithm of frequency, and the lowest merge where they would be narrower than a line.
_BANDS = 24
_RANKED = [STATISTICS.index(name) for name in ("mean", "std", "del")]


class Tally:
    def __init__(self, procedure: Procedure) -> None:
        self.summaries: dict[str, Summary] = {}  # by record, without their spectra
        self._frequency_hz = procedure._frequencies_hz()
        self._wind_edges_m_s = np.asarray(procedure.wind_bins_m_s, float)
        band_edges = np.geomspace(1, len(self._frequency_hz), _BANDS + 1)
        self._band_starts = np.unique(band_edges[:-1].astype(int))
        self._band_powers: dict[str, Floats] = {}  # by record
        self._spectrum_sums: dict[int, Floats] = {}  # by wind bin
        self._spectrum_counts: dict[int, Floats] = {}  # of the records that have a value in each sum

    @property
    def has_spectra(self) -> bool:
        return bool(self._band_powers)

    def add(self, summary: Summary, wind_m_s: float) -> None:
        """Take a record, into the bin of the measured wind."""
        self.summaries[summary.name] = replace(summary, spectra=None)
        spectra = summary.spectra
        if spectra is None:
            return
        step_hz = self._frequency_hz[1]
        self._band_powers[summary.name] = np.add.reduceat(spectra, self._band_starts, axis=1) * step_hz
        wind_bin = self._bin_of(wind_m_s)
        if wind_bin not in self._spectrum_sums:
            self._spectrum_sums[wind_bin] = np.zeros_like(spectra)
            self._spectrum_counts[wind_bin] = np.zeros_like(spectra)
        self._spectrum_sums[wind_bin] += np.nan_to_num(spectra)
        self._spectrum_counts[wind_bin] += np.isfinite(spectra)

    def mean_spectra(self, wind_m_s: float) -> Floats | None:
        """By channel and frequency, in the bin of this wind; or None if the bin has no spectra."""
        wind_bin = self._bin_of(wind_m_s)
        if wind_bin not in self._spectrum_sums:
            return None
        counts = self._spectrum_counts[wind_bin]
        return self._spectrum_sums[wind_bin] / np.where(counts > 0, counts, np.nan)

    def figures(self, records: Sequence[str], channel: int, *, with_bands: bool) -> Floats:
        """One channel's rows for `rank_models`. A record that the source lacks is NaN."""
        width = len(_RANKED)
        if with_bands:
            width += len(self._band_starts)
        figures = np.full((len(records), width), np.nan)
        for row, name in enumerate(records):
            if name not in self.summaries:
                continue
            figures[row, : len(_RANKED)] = self.summaries[name].statistics[channel, _RANKED]
            if with_bands:
                figures[row, len(_RANKED) :] = self._band_powers[name][channel]
        return figures

    def _bin_of(self, wind_m_s: float) -> int:
        return int(np.searchsorted(self._wind_edges_m_s, wind_m_s, "right"))
