"""One turbine's ten-minute SCADA, from any number of tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import pandas as pd

from windtwin._errors import InputError, concerning, suggestion, warn
from windtwin._types import FilePath, path_list
from windtwin.io._tables.scada_guess import candidates
from windtwin.io._tables.scada_layouts import QUANTITIES, known_columns
from windtwin.io._tables.scada_units import settle_units, stated_factor
from windtwin.io._tables.table import Table, read_table
from windtwin.io._tables.times import Clock

# A deviation that states no unit has its mean's.
_DEVIATIONS = {key: key.replace("_std", "") for key in QUANTITIES if "_std" in key}


def read_scada(
    paths: FilePath | Iterable[FilePath],
    columns: Mapping[str, str] | None = None,
    *,
    turbine: str | None = None,
    units: Mapping[str, str] | None = None,
    clock: Clock = Clock(),  # noqa: B008 (it is frozen)
    rotor_radius_m: float | None = None,
    gear_ratio: float | None = None,
) -> pd.DataFrame:
    """A table with the keys of `columns` (`time`, `wind_m_s`, `power_kw`, …) as its columns, in those units.

    With a time column the rows are in order, each instant once. The radius and the gear ratio help to
    tell a column's unit where neither `units` nor the file states it.
    """
    files = path_list(paths)
    if not files:
        raise InputError("no SCADA file is given")
    for key in [*(columns or {}), *(units or {})]:
        if key not in (keys := ("time", "turbine", *QUANTITIES)):
            raise InputError(f"'{key}' is no SCADA quantity; {suggestion(key, keys)}")
    frames, seen = [], set[str]()
    for path in files:
        table = read_table(path)
        names = (known_columns(table) or _logger_columns(table, columns or {})) | dict(columns or {})
        with concerning(path):
            frame, stated = _read_one(table, names, units or {}, clock)
            if "turbine" in names:
                labels = table.labels(names["turbine"])
                seen.update(labels.unique())
                frame = frame if turbine is None else frame[labels == turbine.strip()].copy()
            elif turbine is not None and len(files) == 1:
                warn(
                    f"{path}: no column tells turbines apart, so all its rows are taken as those of {turbine}."
                )
            if len(frame):
                settle_units(frame, stated, rotor_radius_m, gear_ratio)
                frames.append(frame)
    with concerning(files[0]):
        if turbine is None and len(seen - {""}) > 1:
            raise InputError(
                f"it holds several turbines ({', '.join(sorted(seen)[:12])}); name one as 'turbine'"
            )
        if not frames:
            hint = f" of turbine '{turbine}'; {suggestion(turbine, sorted(seen))}" if turbine and seen else ""
            raise InputError(f"it holds no rows{hint}")
        scada = pd.concat(frames, ignore_index=True)
        return in_time_order(scada, "SCADA") if "time" in scada else scada


def _logger_columns(table: Table, given: Mapping[str, str]) -> dict[str, str]:
    """A TOA5 file's program names its columns freely, so those that only one name can mean are taken."""
    if not table._is_toa5:
        return {}
    names = {
        key: found[0] for key, found in candidates(table).items() if len(found) == 1 and key not in given
    }
    if taken := ", ".join(f"{name} as {key}" for key, name in names.items() if key != "time"):
        warn(f"SCADA: by their names, the logger's columns are taken thus: {taken}.")
    return names


def _read_one(
    table: Table, names: Mapping[str, str], units: Mapping[str, str], clock: Clock
) -> tuple[pd.DataFrame, set[str]]:
    for key in ("wind_m_s", "power_kw"):
        if key not in names:
            raise InputError(f"name the column for {key} in [scada.columns]; {suggestion(key, table.names)}")
    keys = [key for key in QUANTITIES if key in names]
    frame = pd.DataFrame(dict(zip(keys, table.numbers([names[key] for key in keys]), strict=True)))
    stated = set()
    for key in keys:
        given = units.get(key) or units.get(key.replace("_min", "").replace("_std", ""))
        unit = given or table.unit(names[key])
        if not unit and key in _DEVIATIONS and _DEVIATIONS[key] in names:
            unit = table.unit(names[_DEVIATIONS[key]])
        if factor := stated_factor(key, unit, insist=bool(given)):
            frame[key] *= factor
            stated.add(key)
    if "time" in names:
        frame.insert(0, "time", table.times(names["time"], clock))
    return frame, stated


def in_time_order(rows: pd.DataFrame, what: str) -> pd.DataFrame:
    """Rows in order of `time`, without repeats. Rows that share a stamp but differ are left out."""
    if undated := int(rows["time"].isna().sum()):
        warn(f"{what}: {undated} rows have no time stamp and are left out.")
    rows = rows.dropna(subset="time").drop_duplicates().sort_values("time", kind="stable")
    clashing = rows["time"].duplicated(keep=False)
    if clashing.any():
        first = rows.loc[clashing, "time"].iloc[0]
        if clashing.mean() > 0.2:
            raise InputError(
                f"{clashing.sum()} rows share their time stamps, from {first} on; if they are of several "
                "turbines, name the column 'turbine', and if the stamps are rounded, export them whole"
            )
        warn(
            f"{what}: {clashing.sum()} differing rows share a time stamp, first at {first}, and are left out."
        )
    return rows[~clashing].reset_index(drop=True)


once_each = in_time_order
