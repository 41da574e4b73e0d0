"""The report on the simulated cases."""

from __future__ import annotations

import pandas as pd

from windtwin._pipeline.report.parts import MODEL, Chapter, Grid, Picture, grid, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.simulate.stage import FOLDER
from windtwin._words import counted
from windtwin.fatigue import damage_equivalent_load
from windtwin.io import Record, read_record

_SHOWN = {
    "Wind1VelX": "Hub wind (m/s)",
    "RotSpeed": "Rotor speed (rpm)",
    "BldPitch1": "Pitch (°)",
    "GenPwr": "Power (kW)",
    "RootMyb1": "Blade root, flap (kN m)",
    "TwrBsMyt": "Tower base, fore-aft (kN m)",
}
_LOADS = {
    "RootMyb1": ("Flap", 10),
    "RootMxb1": ("Edge", 10),
    "LSSGagMya": ("Shaft", 4),
    "TwrBsMyt": ("Fore-aft", 4),
    "TwrBsMxt": ("Side-side", 4),
}
_MOST_ROWS = 200  # each is a file to read and count
_MOST_OPEN_ROWS = 15  # a longer table is folded


def _series(name: str, record: Record) -> Picture:
    figure, axes = panels(3, 2, 1.9)
    for ax, (channel, label) in zip(axes, _SHOWN.items(), strict=True):
        if channel in record:
            ax.plot(record.time_s, record[channel], color=MODEL, lw=0.6)
        ax.set_title(label)
        ax.locator_params(nbins=5)
    for ax in axes[-2:]:
        ax.set_xlabel("Time (s)")
    return picture(figure, f"The case {name}.")


def _row(name: str, record: Record) -> dict[str, object]:
    row: dict[str, object] = {"case": name}
    row["wind_m_s"] = record["Wind1VelX"].mean()
    row["power_kw"] = record["GenPwr"].mean()
    for channel, (_, m) in _LOADS.items():
        if channel in record:
            row[channel] = damage_equivalent_load(record[channel], m, record.duration_s)
    return row


def _table(records: dict[str, Record], total: int) -> Grid:
    formats = {"case": "|Case", "wind_m_s": ".1f", "power_kw": ".0f"}
    for channel, (label, m) in _LOADS.items():
        formats[channel] = f",.0f|{label}, m = {m}"
    table = pd.DataFrame(_row(name, record) for name, record in records.items())
    which = counted(total, "case")
    if len(table) < total:
        which = f"first {len(table)} of the {which}"
    caption = f"Means, and 1 Hz damage equivalent ranges in kN m, of the {which} in {FOLDER}/"
    return grid(table, formats, caption, folded=len(table) > _MOST_OPEN_ROWS)


def chapter(context: Context) -> Chapter:
    cases = context.project.simulation.cases
    if not cases:
        return Chapter("Simulations")
    listed = cases[:_MOST_ROWS]
    records = {case.name: read_record(context.out / FOLDER / f"{case.name}.outb") for case in listed}
    running = [case for case in listed if case.state == "running"]
    drawn = running[0] if running else listed[0]
    return Chapter("Simulations", [], [_series(drawn.name, records[drawn.name]), _table(records, len(cases))])
