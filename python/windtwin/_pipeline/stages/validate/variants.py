"""One simulated case for each measured record, in its conditions."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin import dynamics
from windtwin._pipeline.inputs import cases, solvers, turbine
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.deck import stage as deck
from windtwin._pipeline.stages.validate.settings import Mapped, Source, Validation
from windtwin.aero import Air
from windtwin.dynamics import Turbulence
from windtwin.openfast import _cases
from windtwin.turbine import Turbine

_SAMPLES_A_CYCLE = 2.5  # at the spectra's highest frequency

# BeamDyn's root frame turns with the pitch, as ElastoDyn's "b" frame does.
_BEAMDYN = {
    f"RootM{axis}b{k}": Mapped(column=f"B{k}RootM{axis}r", unit="N-m") for axis in "xyz" for k in (1, 2, 3)
}


def mapped(settings: Validation, source: Source) -> Source:
    """With OpenFAST's names for the wind and for BeamDyn's root moments."""
    own = {settings.wind: Mapped(column="Wind1VelX")} | (_BEAMDYN if source.openfast == "beamdyn" else {})
    return source.model_copy(update={"channels": own | source.channels})


def _conditions(
    context: Context, model: Turbine, records: pd.DataFrame
) -> Iterator[tuple[str, Air, Turbulence]]:
    """Each record's name, air and wind. Every variant of a solver gets the same, so that they differ only by the model."""
    for row in records.to_dict("records"):
        yaw = float(np.clip(np.nan_to_num(row["yaw_error_deg"], nan=model.air.yaw_deg), -60, 60))
        air = Air(density_kg_m3=row["air_density_kg_m3"], shear_exponent=row["shear_exponent"], yaw_deg=yaw)
        seed = (context.project.openfast.seeds[0] + zlib.crc32(str(row["record"]).encode())) % (2**31 - 1) + 1
        yield (
            str(row["record"]),
            air,
            Turbulence(round(row["wind_m_s"], 3), round(row["turbulence_intensity"], 4), seed),
        )


def _built_in(context: Context, settings: Validation, name: str, records: pd.DataFrame) -> list[Path]:
    model, chosen = turbine.whole(context), context.project.simulation
    runs = {
        record: dynamics.Case(
            wind=wind,
            air=air,
            seconds=settings.record_s,
            transient_s=chosen.transient_s,
            output_step_s=min(chosen.output_step_s, 1 / (_SAMPLES_A_CYCLE * settings.max_frequency_hz)),
            longest_step_s=chosen.longest_step_s,
            settle=True,
        )
        for record, air, wind in _conditions(context, model, records)
    }
    return solvers.built_in_files(context, model, runs, f"validate-{zlib.crc32(name.encode()):08x}")


def simulate(
    context: Context, settings: Validation, name: str, source: Source, records: pd.DataFrame
) -> list[Path]:
    if source.builtin:
        return _built_in(context, settings, name, records)
    model = replace(turbine.calibrated(context), wind_speed_scale=1.0)  # the wind is not the nacelle's
    derived = {name for rule in settings.derived for name in rule.names}
    wanted = [c.column for c in settings.channels if c.column in source.channels or c.column not in derived]
    columns = [source.channels[each].column if each in source.channels else each for each in wanted]
    base = _cases.writing(
        _cases.prepared(deck.stored(context), beamdyn=source.openfast == "beamdyn"), columns
    )
    runs = (
        cases.in_wind(
            context,
            f"{name}_{record}",
            base,
            replace(model, air=air),
            wind=wind.wind_m_s,
            intensity=wind.intensity,
            seed=wind.seed,
            seconds=context.project.openfast.transient_s + settings.record_s,
        )
        for record, air, wind in _conditions(context, model, records)
    )
    return cases.run(context, runs, len(records))
