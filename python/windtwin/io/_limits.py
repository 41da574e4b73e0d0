"""How much is read at once. Input beyond these limits is refused before memory is taken for it."""

from __future__ import annotations

from windtwin._errors import InputError

MAX_VALUES = 400_000_000  # of one file's columns or channels, which is 3.2 GB as doubles
MAX_POINTS = 500_000_000  # of a cloud, which is 7 GB at 14 bytes a point


def check_value_count(count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(
            f"more than {MAX_VALUES:,} values are to be read at once; "
            "split the file (`fatigue --join` counts the parts as one)"
        )


def check_point_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"{count:,} points are more than the limit of {MAX_POINTS:,}; crop or thin the cloud"
        )
