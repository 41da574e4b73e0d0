"""The part of the project file that `curves` reads."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from windtwin._pipeline.settings import OneOrMore, Settings


class Curves(Settings):
    """The conditions of the curves and of the study."""

    wind_m_s: OneOrMore[Annotated[float, Field(gt=0, le=50)]] = [float(wind) for wind in range(3, 26)]
    turbulence_intensity: Annotated[float, Field(ge=0, le=1)] = 0.0
    yaw_deg: Annotated[float, Field(ge=-60, le=60)] = 0.0
    tower_z_m: list[float] = []
