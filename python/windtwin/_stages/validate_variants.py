"""One OpenFAST case for each measured record, in its conditions."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin._project.life_sections import Mapped, Source, Validation
from windtwin._stages import cases, deck, turbine
from windtwin._stages.stage import Context
from windtwin.openfast import Case, _cases

# BeamDyn's root frame turns with the pitch, as ElastoDyn's "b" frame does.
_BEAMDYN = {
    f"RootM{axis}b{k}": Mapped(column=f"B{k}RootM{axis}r", unit="N-m") for axis in "xyz" for k in (1, 2, 3)
}


def mapped(settings: Validation, source: Source) -> Source:
    """With OpenFAST's names for the wind and for BeamDyn's root moments."""
    own = {settings.wind: Mapped(column="Wind1VelX")} | (_BEAMDYN if source.openfast == "beamdyn" else {})
    return source.model_copy(update={"channels": own | source.channels})


def simulate(
    context: Context, settings: Validation, name: str, source: Source, records: pd.DataFrame
) -> list[Path]:
    """Every variant gets the same wind for a record, so that they differ only by the model."""
    base, model = (
        _cases.prepared(deck.stored(context), beamdyn=source.openfast == "beamdyn"),
        turbine.calibrated(context),
    )
    runs, derived = context.project.openfast, {name for rule in settings.derived for name in rule.names}
    wanted = [c.column for c in settings.channels if c.column in source.channels or c.column not in derived]
    columns = [source.channels[each].column if each in source.channels else each for each in wanted]
    base = _cases.writing(base, columns)

    def each() -> Iterator[Case]:
        for row in records.to_dict("records"):
            yaw = float(np.clip(np.nan_to_num(row["yaw_error_deg"], nan=model.air.yaw_deg), -60, 60))
            air = replace(
                model.air,
                density_kg_m3=row["air_density_kg_m3"],
                shear_exponent=row["shear_exponent"],
                yaw_deg=yaw,
            )
            yield cases.in_wind(
                context,
                f"{name}_{row['record']}",
                _cases.changed(base, {"yaw_misalignment_deg": yaw}),
                replace(model, air=air),
                wind=round(row["wind_m_s"], 3),
                intensity=round(row["turbulence_intensity"], 4),
                seed=(runs.seeds[0] + zlib.crc32(str(row["record"]).encode())) % (2**31 - 1) + 1,
                seconds=runs.transient_s + settings.record_s,
            )

    return cases.run(context, each(), len(records))
