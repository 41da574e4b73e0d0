"""Power and load curves from OpenFAST: a case for each wind, and its means over whole revolutions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from windtwin import io
from windtwin._types import FilePath
from windtwin.dynamics import MannBox, SteadyWind, Turbulence
from windtwin.openfast._deck import Deck
from windtwin.openfast._running.cases import Case, wind_case
from windtwin.turbine import Turbine

# Each column's channel and unit.
_COLUMNS = {
    "power_kw": ("GenPwr", "kW"),
    "pitch_deg": ("BldPitch1", "deg"),
    "rotor_rpm": ("RotSpeed", "rpm"),
    "thrust_kn": ("RtAeroFxh", "kN"),  # RotThrust would add the rotor's weight along the shaft
    "torque_knm": ("RtAeroMxh", "kN-m"),
    "tip_out_of_plane_m": ("OoPDefl1", "m"),
    "root_out_of_plane_knm": ("RootMyc1", "kN-m"),
    "base_fore_aft_knm": ("TwrBsMyt", "kN-m"),
    "base_side_side_knm": ("TwrBsMxt", "kN-m"),
}


def curve_cases(
    deck: Deck,
    turbine: Turbine,
    winds: Iterable[SteadyWind | Turbulence | MannBox],
    *,
    seconds: float,
    changes: Mapping[str, float] | None = None,
) -> Iterator[Case]:
    """Make the cases of a turbine's curves, as `wind_case` does.

    Args:
        deck: The turbine's deck, from `prepare_deck`.
        turbine: The turbine.
        winds: The winds. Several seeds may have the same speed.
        seconds: Each run's length in s, with its transient.
        changes: Arguments of `Deck.changed`, which are applied to both the deck and the turbine.

    Yields:
        A case for each wind, named after its changes, speed and seed.
    """
    changes = changes or {}
    deck = deck.changed(**changes)
    turbine = turbine.changed(**changes)
    label = "".join(f"{name}{value:+g}_" for name, value in changes.items() if value)
    for wind in winds:
        name = f"{label}{wind.wind_m_s:g}ms"
        if isinstance(wind, Turbulence):
            name += f"_seed{wind.seed}"
        yield wind_case(name, deck, turbine, wind, seconds=seconds)


def read_curves(files: Sequence[FilePath], wind_m_s: Sequence[float], *, last_s: float) -> pd.DataFrame:
    """Average finished cases into curves.

    Args:
        files: Each case's output file.
        wind_m_s: Each case's mean wind in m/s. Cases of the same wind are averaged.
        last_s: How much of each run's end is used, in s. It is cut to whole revolutions.

    Returns:
        A row for each wind, with `wind_m_s`, `power_kw`, `pitch_deg`, `rotor_rpm`, `thrust_kn`, `torque_knm`,
        `tip_out_of_plane_m`, `root_out_of_plane_knm`, `base_fore_aft_knm` and `base_side_side_knm`. A column
        whose channel the files lack is left out.

    Raises:
        InputError: A file cannot be read, or has no `Azimuth`.
    """
    rows = []
    for path, speed in zip(files, wind_m_s, strict=True):
        rows.append({"wind_m_s": speed, **_means(io.read_record(path), last_s)})
    return pd.DataFrame(rows).groupby("wind_m_s", sort=False, as_index=False).mean()


def _means(record: io.Record, last_s: float) -> dict[str, float]:
    time = record.time_s
    turned_deg = np.unwrap(record["Azimuth"], period=360)
    first = int(np.searchsorted(time, time[-1] - last_s))
    revolutions = (turned_deg[-1] - turned_deg[first]) // 360
    if revolutions > 0:
        first += int(np.searchsorted(turned_deg[first:], turned_deg[-1] - 360 * revolutions))
    means = {}
    for column, (channel, unit) in _COLUMNS.items():
        if channel in record:
            means[column] = float(record.converted(channel, unit)[first:].mean())
    return means
