"""The sources of a load campaign, gathered record by record."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin._errors import InputError, concerning
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.validate import campaign, conditions, statistics
from windtwin._pipeline.stages.validate.campaign import MEASURED, Dropped, Summary, section
from windtwin._pipeline.stages.validate.settings import Source
from windtwin._types import Floats
from windtwin.validation import WIND_EDGES_M_S
from windtwin.validation._capture import binned
from windtwin.validation._records import STATISTICS

_BANDS = 24  # evenly spaced in the logarithm of frequency, for the ranking


@dataclass
class _Tally:
    """A source's figures by record. Whole spectra are only summed by wind bin, so memory stays flat."""

    frequency: Floats
    edges: Floats
    summaries: dict[str, Summary] = field(default_factory=dict)
    bands: dict[str, Floats] = field(default_factory=dict)
    sums: dict[int, Floats] = field(default_factory=dict)  # of the spectra, and of how many have a value

    def add(self, summary: Summary, wind_m_s: float) -> None:
        self.summaries[summary.name] = replace(summary, spectra=None)
        if (spectra := summary.spectra) is not None:
            starts = np.unique(np.geomspace(1, len(self.frequency), _BANDS + 1)[:-1].astype(int))
            self.bands[summary.name] = np.add.reduceat(spectra, starts, axis=1) * self.frequency[1]
            place = int(np.searchsorted(self.edges, wind_m_s, "right"))
            self.sums[place] = self.sums.get(place, 0.0) + np.array(
                [np.nan_to_num(spectra), np.isfinite(spectra)]
            )

    def spectra(self, wind_m_s: float) -> Floats | None:
        sums = self.sums.get(int(np.searchsorted(self.edges, wind_m_s, "right")))
        return None if sums is None else np.asarray(sums[0] / np.where(sums[1] > 0, sums[1], np.nan))


class Gathered:
    """Every source's records, read and reduced."""

    def __init__(self, context: Context) -> None:
        self.context, self.settings = context, section(context)
        self.wind_edges = self.settings.wind_bins_m_s or WIND_EDGES_M_S
        self.dropped: list[Dropped] = []
        self.tallies = {MEASURED: self._tally()}
        self.units = self._measure()
        summaries = list(self.tallies[MEASURED].summaries.values())
        if not summaries:
            _, record, _, reason = self.dropped[0] if self.dropped else ("", "", "", "there are no rows")
            raise InputError(
                f"{context.project.path}: no measured record is usable; the first is {record}: {reason}"
            )
        records = pd.DataFrame(
            [(s.name, s.file, s.start_s, s.seconds) for s in summaries],
            columns=["record", "file", "start_s", "duration_s"],
        )
        self.records = conditions.of_records(
            context, self.settings, records, pd.DataFrame([s.means for s in summaries])
        )
        self.bins, edges = binned(self.records["wind_m_s"], self.wind_edges)
        self.records = self.records.assign(wind_low_m_s=edges[self.bins], wind_high_m_s=edges[self.bins + 1])
        for name, source in self.settings.simulated.items():
            self._simulate(name, source)

    def _tally(self) -> _Tally:
        with concerning(f"{self.context.project.path}: [validation] wind_bins_m_s"):
            return _Tally(campaign.frequencies(self.settings), binned([], self.wind_edges)[1])

    def _gather(
        self,
        source: str,
        paths: list[Path],
        results: Iterable[tuple[list[Summary], list[Dropped]] | InputError],
    ) -> Iterator[Summary]:
        for path, result in zip(
            paths, self.context.progress.counting(results, len(paths), "files"), strict=True
        ):
            if isinstance(result, InputError):
                self.dropped.append((source, path.stem, "", f"unreadable: {result}"))
            else:
                self.dropped += result[1]
                yield from result[0]

    def _measure(self) -> dict[str, str]:
        context, settings = self.context, self.settings
        summaries: Iterable[Summary]
        if settings.statistics:
            summaries, self.dropped, units = statistics.read(context, settings, settings.statistics)
        else:
            source = context.project.need(settings.measured, "[validation] measured")
            paths = campaign.source_files(context, MEASURED, source)
            work = campaign.reducer(context, MEASURED, source, {}, conditions.wanted(settings))
            stated = campaign.first_units(
                work, paths, [*(c.column for c in settings.channels), settings.wind]
            )
            units = {c.column: c.unit or unit for c, unit in zip(settings.channels, stated, strict=False)}
            results = parallel_map(
                keeping_refusals(replace(work, units=units).measured),
                paths,
                context.threads,
                context.scheduler,
                kind="python",
            )
            summaries = self._gather(MEASURED, paths, results)
        for summary in summaries:
            if summary.name in self.tallies[MEASURED].summaries:
                raise InputError(f"{context.project.path}: two measured records are named '{summary.name}'")
            self.tallies[MEASURED].add(summary, summary.means[settings.wind])
        return units

    def _simulate(self, name: str, source: Source) -> None:
        context, winds = (
            self.context,
            dict(zip(self.records["record"], self.records["wind_m_s"], strict=True)),
        )
        jobs: list[tuple[Path, str | None]]
        if source.openfast or source.builtin:
            from windtwin._pipeline.stages.validate import variants

            source = variants.mapped(self.settings, source)
            jobs = list(
                zip(variants.simulate(context, self.settings, name, source, self.records), winds, strict=True)
            )
        else:
            long = {Path(file).stem for file in self.records["file"]}
            paths = [
                path
                for path in campaign.source_files(context, name, source)
                if path.stem in winds or path.stem in long
            ]
            jobs = [(path, path.stem if path.stem in winds else None) for path in paths]
        if not jobs:
            raise InputError(
                f"{context.project.path}: [validation.simulated] no file of {name} is named as a measured "
                f"record, such as '{next(iter(winds))}'"
            )
        work, tally, before = (
            campaign.reducer(context, name, source, self.units, {}),
            self._tally(),
            len(self.dropped),
        )
        results = parallel_map(
            keeping_refusals(work.simulated), jobs, context.threads, context.scheduler, kind="python"
        )
        for summary in self._gather(name, [path for path, _ in jobs], results):
            if summary.name in winds:
                tally.add(summary, winds[summary.name])
        if not any(np.isfinite(summary.statistics).any() for summary in tally.summaries.values()):
            cause = (
                "; ".join(filter(None, self.dropped[before][1:]))
                if self.dropped[before:]
                else "its records have other names"
            )
            raise InputError(
                f"{context.project.path}: [validation.simulated] {name} has no usable record: {cause}"
            )
        explained = tally.summaries.keys() | {record for _, record, _, _ in self.dropped[before:]}
        self.dropped += [
            (name, record, "", "absent: no file is named for it")
            for record in winds
            if record not in explained
        ]
        self.tallies[name] = tally

    def _table(self, source: str) -> pd.DataFrame:
        summaries = self.tallies[source].summaries
        records = self.records[self.records["record"].isin(summaries)]
        rows = records.loc[records.index.repeat(len(self.units))].reset_index(drop=True)
        values = np.vstack([summaries[name].statistics for name in records["record"]])
        rows = rows.assign(**dict(zip(STATISTICS, values.T, strict=True)), source=source)
        rows["file"] = rows["record"].map({name: summary.file for name, summary in summaries.items()})
        rows["channel"], rows["unit"] = (
            np.tile(list(x), len(records)) for x in (self.units, self.units.values())
        )
        rows["m"] = np.tile([channel.wohler_exponent for channel in self.settings.channels], len(records))
        return rows.dropna(subset="mean")

    def table(self) -> pd.DataFrame:
        return pd.concat(map(self._table, self.tallies), ignore_index=True)
