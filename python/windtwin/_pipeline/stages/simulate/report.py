"""The report on the simulated cases."""

from __future__ import annotations

import pandas as pd

from windtwin._pipeline.report.parts import MODEL, Chapter, grid, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.simulate.stage import FOLDER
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
_MOST_ROWS = 200


def _row(name: str, record: Record) -> dict[str, object]:
    loads = {
        channel: damage_equivalent_load(record[channel], m, record.duration_s)
        for channel, (_, m) in _LOADS.items()
        if channel in record
    }
    return {
        "case": name,
        "wind_m_s": record["Wind1VelX"].mean(),
        "power_kw": record["GenPwr"].mean(),
        **loads,
    }


def chapter(context: Context) -> Chapter:
    cases = context.project.simulation.cases
    records = {
        case.name: read_record(context.out / FOLDER / f"{case.name}.outb") for case in cases[:_MOST_ROWS]
    }
    if not records:
        return Chapter("Simulations")
    name = next((case.name for case in cases[:_MOST_ROWS] if case.state == "running"), cases[0].name)
    figure, axes = panels(3, 2, 1.9)
    for ax, (channel, label) in zip(axes, _SHOWN.items(), strict=True):
        if channel in records[name]:
            ax.plot(records[name].time_s, records[name][channel], color=MODEL, lw=0.6)
        ax.set_title(label)
    for ax in axes[-2:]:
        ax.set_xlabel("Time (s)")
    formats = {"case": "|Case", "wind_m_s": ".1f", "power_kw": ".0f"}
    formats |= {channel: f",.0f|{label}, m = {m}" for channel, (label, m) in _LOADS.items()}
    table = pd.DataFrame(_row(*each) for each in records.items())
    caption = f"Means, and 1 Hz damage equivalent ranges in kN m, of {len(table)} of the {len(cases)} cases in {FOLDER}/"
    return Chapter(
        "Simulations",
        [],
        [picture(figure, f"The case {name}."), grid(table, formats, caption, folded=len(table) > 15)],
    )
