"""Each measured record's conditions, from its own channels or from a mast's table."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin import _units
from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.validate.settings import Validation
from windtwin._types import Floats, mean_direction_deg
from windtwin.io import read_table
from windtwin.validation import air_density, shear_exponent

WIND_STD = ""  # its key among a record's means, which no channel can have
_UNITS = {
    "rotor_speed": "rpm",
    "yaw_error": "deg",
    "wind_direction": "deg",
    "nacelle_direction": "deg",
    "air_density": "",
    "temperature": "",
    "pressure": "",
    "shear_exponent": "",
}
_ROTOR_SPEED = "RotSpeed"  # used where the project names none


def wanted(settings: Validation) -> dict[str, str]:
    """The channels or columns that the conditions come from, and the unit of each."""
    chosen = settings.conditions
    named = {getattr(chosen, key): unit for key, unit in _UNITS.items() if getattr(chosen, key)}
    return (
        {chosen.rotor_speed or _ROTOR_SPEED: "rpm"}
        | named
        | dict.fromkeys([settings.wind, *(cup.column for cup in chosen.mast)], "m/s")
    )


def converted(quantity: tuple[Floats, str], unit: str, place: object) -> Floats:
    """Loggers spell units freely, so one that is not known is taken to be that asked for."""
    values, stated = quantity
    with concerning(place):
        return values * _units.factor(stated, unit) if unit and _units.parse(stated) else values


def mean(values: Floats, unit: str) -> float:
    if not (known := values[np.isfinite(values)]).size:
        return np.nan
    return mean_direction_deg(known) if unit == "deg" else float(known.mean())


def files(context: Context, settings: Validation) -> list[Path]:
    return context.project.files(settings.conditions.files or [], "[validation.conditions] files")


def _from_tables(context: Context, settings: Validation, records: pd.DataFrame) -> pd.DataFrame:
    parts, time = [], settings.conditions.time
    for path in files(context, settings):
        table = read_table(path)
        units = {
            name: unit for name, unit in wanted(settings).items() if name in table and name != settings.wind
        }
        columns = zip(units.items(), table.numbers(list(units)), strict=True)
        part = pd.DataFrame(
            {name: converted((x, table.unit(name)), unit, path) for (name, unit), x in columns}
        )
        if time:
            stamps = table.times(time, sources.clock_of(context, settings))
            keys: object = stamps.as_unit("us").asi8 / 1e6 - settings.record_s * (settings.stamps == "end")
        else:
            keys = (
                table.labels("record")
                if "record" in table
                else [Path(name).stem for name in table.labels("file")]
            )
        parts.append(part.set_axis(keys) if units else part)  # type: ignore[arg-type]
    rows = pd.concat(parts)
    rows = rows[~rows.index.duplicated()].sort_index()
    if time and len(rows):
        rows = rows.reindex(
            records["start_s"].fillna(-np.inf), method="nearest", tolerance=settings.record_s / 2
        )
    else:
        rows = rows.reindex(records["record"])
    if (unmatched := int(rows.isna().all(axis=1).sum())) == len(records):
        raise InputError(
            f"{files(context, settings)[0]}: no row has a named condition for any record; check its time or names"
        )
    if unmatched:
        warn(f"{unmatched} records have no row in the conditions' table, and take the site's.")
    return rows.set_axis(records.index)


def of_records(
    context: Context, settings: Validation, records: pd.DataFrame, means: pd.DataFrame
) -> pd.DataFrame:
    """`records`, which has `record` and `start_s`, with the conditions. `means` are those of its own channels."""
    project, chosen = context.project, settings.conditions
    known: Mapping[str, pd.Series[float]] = {str(name): means[name] for name in means}
    if chosen.files:
        known = {
            **known,
            **{str(name): column for name, column in _from_tables(context, settings, records).items()},
        }

    def column(name: str | None) -> Floats:
        if name and name not in known:
            raise InputError(
                f"{project.path}: [validation.conditions] '{name}' is no measured channel, nor a column of its files"
            )
        return np.asarray(known[name] if name else np.full(len(records), np.nan), float)

    wind = column(settings.wind)
    yaw = (
        column(chosen.yaw_error)
        if chosen.yaw_error
        else column(chosen.wind_direction) - column(chosen.nacelle_direction)
    )
    density = (
        column(chosen.air_density)
        if chosen.air_density
        else air_density(column(chosen.temperature), column(chosen.pressure))
    )
    plausible = (density > 0.5) & (density < 2)
    if (chosen.air_density or chosen.temperature or chosen.pressure) and not plausible.all():
        warn(
            f"{np.sum(~plausible)} records have no plausible air density (from kg/m³, or °C and hPa), and take the site's."
        )
    shear = column(chosen.shear_exponent)
    fitted, shear = np.isfinite(shear), np.where(np.isfinite(shear), shear, project.site.shear_exponent)
    if chosen.mast and not chosen.shear_exponent:
        with concerning(f"{project.path}: [validation.conditions] mast"):
            shear, fitted = shear_exponent(
                [cup.z_m for cup in chosen.mast], np.column_stack([column(cup.column) for cup in chosen.mast])
            )
    return records.assign(
        wind_m_s=wind,
        turbulence_intensity=means[WIND_STD] / wind,
        yaw_error_deg=(yaw + 180) % 360 - 180,
        air_density_kg_m3=np.where(plausible, density, project.site.air_density_kg_m3),
        shear_exponent=shear,
        shear_measured=fitted.astype(int),
        rotor_rpm=column(chosen.rotor_speed or (_ROTOR_SPEED if _ROTOR_SPEED in known else None)),
    )
