"""Rows of logged data in order of time, each instant once."""

from __future__ import annotations

import pandas as pd

from windtwin._errors import InputError, warn
from windtwin._words import counted

# A clock that is set back makes a few rows clash. If a greater share does, the table mixes turbines or its
# stamps are rounded. Chosen by trial.
_MOST_CLASHING_SHARE = 0.2


def in_time_order(rows: pd.DataFrame, what: str) -> pd.DataFrame:
    """Sort logged rows by time, and keep each instant once.

    A row that is repeated whole, as where exports overlap, is kept once. Rows that share a stamp but differ are
    all left out, since none can be told to be the right one.

    Args:
        rows: A table with the column `time`.
        what: The name of the data, such as "SCADA", with which the warnings begin.

    Returns:
        The rows that remain, in order and numbered from zero.

    Raises:
        InputError: If more than a fifth of the rows share their stamps with differing rows.

    Warns:
        InputWarning: If rows are left out because they have no stamp, or share one.
    """
    undated = int(rows["time"].isna().sum())
    if undated:
        count = counted(undated, "row has no time stamp and is", "rows have no time stamp and are")
        warn(f"{what}: {count} left out.")
    rows = rows.dropna(subset="time").drop_duplicates()
    rows = rows.sort_values("time", kind="stable")
    clashing = rows["time"].duplicated(keep=False)
    if clashing.any():
        first = rows.loc[clashing, "time"].iloc[0]
        clashes = clashing.sum()
        if clashing.mean() > _MOST_CLASHING_SHARE:
            raise InputError(
                f"{clashes} rows share their time stamps, from {first} on; if they are of several "
                "turbines, name the column 'turbine', and if the stamps are rounded, export them whole"
            )
        warn(f"{what}: {clashes} differing rows share a time stamp, first at {first}, and are left out.")
    return rows[~clashing].reset_index(drop=True)
