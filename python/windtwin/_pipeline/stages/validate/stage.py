"""Models against a load campaign: statistics, capture matrix, spectra and ranking."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.validate import campaign, channels, conditions, statistics
from windtwin._pipeline.stages.validate import tables as validate_tables
from windtwin._pipeline.stages.validate.campaign import MEASURED, section
from windtwin._pipeline.stages.validate.gathered import Gathered
from windtwin._pipeline.stages.validate.settings import Source
from windtwin._pipeline.writers import csv_pieces, csv_text, json_text
from windtwin.validation import TURBULENCE_EDGES, capture_matrix
from windtwin.validation._records import STATISTICS


def _modes(context: Context) -> dict[str, float]:
    modes = context.table("modes.csv").head(5).to_dict("records") if context.project.structure else []
    return {f"{m['direction'].replace('_', '-')} {m['order']}": m["frequency_hz"] for m in modes} | section(
        context
    ).modes_hz


def _refuse_contradictions(context: Context) -> None:
    settings, path = section(context), context.project.path
    if bool(settings.measured and settings.measured.files) == bool(settings.statistics):
        raise InputError(f"{path}: [validation] needs either measured files or [validation.statistics]")
    if len({channel.column for channel in settings.channels}) < len(settings.channels):
        raise InputError(f"{path}: [validation] channels names a column twice")
    for name, source in settings.simulated.items():
        if sum(map(bool, (source.files, source.openfast, source.builtin))) != 1 or name in (
            MEASURED,
            "expand",
        ):
            raise InputError(
                f"{path}: [validation.simulated] {name} needs a name of its own, and one of files, openfast and builtin"
            )


def _compute(context: Context) -> Outputs:
    settings, found, modes = section(context), Gathered(context), _modes(context)
    records, table = found.records, found.table()
    with concerning(f"{context.project.path}: [validation] turbulence_bins"):
        matrix = capture_matrix(
            records["wind_m_s"],
            records["turbulence_intensity"],
            wind_edges_m_s=found.wind_edges,
            turbulence_edges=settings.turbulence_bins or TURBULENCE_EDGES,
            fewest_per_cell=settings.fewest_per_cell,
            fewest_per_wind_bin=settings.fewest_per_wind_bin,
        )
    if found.dropped:
        whole = sum(not channel for _, _, channel, _ in found.dropped)
        warn(
            f"Screening left out data (whole records: {whole}, single channels: {len(found.dropped) - whole}); see dropped.csv."
        )
    columns = [
        "file",
        "channel",
        "wind_m_s",
        "turbulence_intensity",
        *STATISTICS,
        "m",
        "unit",
        "record",
        "source",
    ]
    outputs: dict[str, str | Iterable[str]] = {
        "records.csv": csv_pieces(table.loc[table["source"] == MEASURED, columns]),
        "records_simulated.csv": csv_pieces(table.loc[table["source"] != MEASURED, columns]),
        "conditions.csv": csv_text(records),
        "capture_matrix.csv": csv_text(matrix),
        "record_bins.csv": csv_text(validate_tables.by_bin(table)),
        "ranking.csv": csv_text(validate_tables.ranking(found)),
        "dropped.csv": csv_text(
            pd.DataFrame(found.dropped, columns=["source", "record", "channel", "reason"])
        ),
        "validation.json": json_text({"units": found.units, "modes_hz": modes}),
    }
    if not any(tally.sums for tally in found.tallies.values()):
        return outputs
    spectra, peaks = validate_tables.spectra(found, modes)
    return outputs | {"record_spectra.csv": csv_pieces(spectra), "record_peaks.csv": csv_text(peaks)}


def _inputs(context: Context) -> list[Path]:
    _refuse_contradictions(context)
    settings = section(context)
    named = {MEASURED: settings.measured or Source(), **settings.simulated}
    return [
        *(path for name, source in named.items() for path in campaign.source_files(context, name, source)),
        *(statistics.files(context, settings.statistics).values() if settings.statistics else ()),
        *conditions.files(context, settings),
        *channels.calibration_files(context.project, settings.derived),
    ]


def _needs(context: Context) -> list[str]:
    simulated = section(context).simulated.values()
    wanted = {
        "modes": context.project.structure,
        "deck": any(source.openfast for source in simulated),
        "turbine": any(source.builtin for source in simulated),
    }
    return [stage for stage, is_wanted in wanted.items() if is_wanted]


def _lacks(project: Project) -> str | None:
    return None if project.validation else "[validation]"


def _check(context: Context) -> list[str]:
    settings = section(context)
    if settings.statistics:
        return [
            f"{len(statistics.read(context, settings, settings.statistics)[0])} usable rows of statistics"
        ]
    found = []
    for name, source in {MEASURED: settings.measured, **settings.simulated}.items():
        if source and (paths := campaign.source_files(context, name, source)):
            work = campaign.reducer(context, name, source, {}, {})
            if name == MEASURED:
                campaign.first_units(
                    work, paths, [*(channel.column for channel in settings.channels), settings.wind]
                )
            else:
                campaign.first_units(work, paths, [])
            found.append(f"{name} has {len(paths)} files")
    return found


STAGE = Stage(
    lacks=_lacks,
    compute=_compute,
    check=_check,
    sections=("validation", "site", "openfast", "simulation"),
    inputs=_inputs,
    needs=_needs,
)
