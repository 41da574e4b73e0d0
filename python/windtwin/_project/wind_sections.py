"""Sections on measured wind, and on replaying it."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from windtwin._project.base import Files, NotNegative, OneOrMore, Positive, Section, Triple


class LidarColumns(Section):
    time_s: str = "time_s"
    azimuth_deg: str = "azimuth_deg"
    elevation_deg: str = "elevation_deg"
    range_m: str = "range_m"
    line_of_sight_m_s: str = "line_of_sight_m_s"


class Lidar(Section):
    files: Files
    columns: LidarColumns = Field(default_factory=LidarColumns)
    axial_induction: Annotated[float, Field(ge=0, lt=0.5)] | None = (
        None  # else from the turbine's thrust curve
    )
    sample_rate_hz: Positive | None = None
    scan_s: Positive = 2.0
    longest_gap_s: Positive = 10.0
    grid_points: Annotated[int, Field(ge=5, le=101)] = 31
    turbulence_seed: Annotated[int, Field(gt=0)] | None = None


class Comparison(Section):
    file: str
    column: str
    channel: str | None = None  # of the simulation; or else the wind at `point_m`
    point_m: Triple | None = None
    clock_offset_s: float | Literal["find"] = "find"  # how far the file's clock is ahead; one for each file
    deflection: bool | None = None  # whether it loses its moving average; by default, if the channel is one
    time: str | None = None
    scale: float = 1.0


class Azimuth(Section):
    """Of the blade that is compared: zero upwards, and growing as the rotor turns."""

    file: str
    column: str


class Replay(Section):
    compare: OneOrMore[Comparison]
    result: str | None = None  # a finished run; else OpenFAST runs in inflow.bts
    skip_s: NotNegative = 60.0
    wind_offsets_m_s: list[float] = []
    azimuth: Azimuth | None = None
