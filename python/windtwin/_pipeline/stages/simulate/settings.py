"""The section on runs in time."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from windtwin._pipeline.settings import NotNegative, Positive, Settings

Seed = Annotated[int, Field(ge=0, lt=2**63)]
Three = Field(min_length=3, max_length=3)


class SimulatedCase(Settings):
    name: str  # of its file
    state: Literal["running", "derated", "idling", "start", "stop", "parked"] = "running"
    wind_file: str | None = None
    wind_m_s: Annotated[float, Field(gt=0, le=100)] | None = None
    turbulence_intensity: Annotated[float, Field(ge=0, le=1)] | None = None
    seed: Seed | None = None
    mann_box: Annotated[list[str], Three] | None = None
    mann_points: Annotated[list[int], Three] | None = None
    mann_spacing_m: Annotated[list[Positive], Three] | None = None
    shear_exponent: Annotated[float, Field(ge=-1, le=1)] | None = None
    air_density_kg_m3: Annotated[float, Field(ge=0.5, le=2)] | None = None
    yaw_deg: Annotated[float, Field(ge=-180, le=180)] = 0.0
    seconds: Positive | None = None
    transient_s: NotNegative | None = None
    power_kw: Positive | None = None
    start_at_s: NotNegative | None = None
    stop_at_s: NotNegative | None = None
    pitch_rate_deg_s: Positive | None = None
    generator_off_s: NotNegative | None = None
    azimuth_deg: float = 0.0


class Simulation(Settings):
    cases: list[SimulatedCase] = []
    seconds: Positive = 600.0
    transient_s: NotNegative = 60.0
    output_step_s: Annotated[float, Field(ge=0.001, le=0.1)] = 0.1
    longest_step_s: Positive | None = None
    tower_z_m: list[float] = []
    seeds: Annotated[int, Field(ge=1, le=200)] = 12
    seed: Seed = 1
    elements: Literal[8, 16, 24, 32, 40, 48, 56, 64] = 16
    air_as_openfast: bool = True
    controller_library: str | None = None
    controller_settings: str | None = None
