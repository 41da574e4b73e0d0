"""Sections that describe the tower and the sensors on it."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from windtwin._project.base import Files, NotNegative, OneOrMore, Positive, Section, Stamped, Triple

Inertia = Annotated[list[float], Field(min_length=3, max_length=6)]  # xx, yy, zz, then optionally xy, xz, yz


class Rna(Section):
    mass_kg: NotNegative
    centre_m: Triple = [0.0, 0.0, 0.0]
    inertia_kg_m2: Inertia = [0.0, 0.0, 0.0]


class Mass(Rna):
    z_m: float


class Structure(Section):
    elements: str | None = None
    windio: str | None = None
    openfast: str | None = None
    youngs_modulus_pa: Annotated[float, Field(ge=1e8)] | None = None
    shear_modulus_pa: Annotated[float, Field(ge=1e7)] | None = None
    density_kg_m3: Positive | None = None
    base: Literal["clamped", "pile"] = "clamped"
    geometric_stiffness: bool = True
    soil_springs: str | None = None
    water_depth_m: NotNegative | None = None
    water_density_kg_m3: Positive = 1025.0
    masses: list[Mass] = []
    modes: Annotated[int, Field(ge=2, le=40)] = 10
    tune: list[Literal["stiffness", "soil", "top_mass"]] = []
    measured_fore_aft_hz: list[Positive] = []
    measured_side_side_hz: list[Positive] = []


class Gauge(Section):
    column: str
    section: str
    z_m: float
    bearing_deg: float


class StrainColumns(Section):
    time: str = "time"
    temperature_c: str | None = None
    nacelle_direction_deg: str | None = None


class Strain(Stamped):
    files: Files
    untwist_files: Files | None = None
    gauges: OneOrMore[Gauge]
    columns: StrainColumns = Field(default_factory=StrainColumns)
    wall: Literal["inner", "outer"] = "inner"
    tower_drag_coefficient: NotNegative = 0.5


class Sensor(Section):
    column: str
    kind: Literal["displacement", "rotation", "acceleration", "strain"]
    z_m: float
    axis: Literal["x", "y"] = "x"
    bearing_deg: float = 0.0
    noise: Positive | None = None
    unit: str | None = None
    wall: Literal["outer", "inner"] = "outer"
    left_out: bool = False


class Band(Section):
    high_hz: Positive | None = None
    shapes: OneOrMore[str]
    sensors: list[str] = []


class Sensing(Section):
    records: Files
    sensors: OneOrMore[Sensor]
    time: str | None = None
    method: Literal["load-driven", "multi-band"] = "load-driven"
    wohler_exponent: Annotated[float, Field(gt=0, le=30)] = 5.0
    trim_s: NotNegative = 30.0
    # Each of these four is a number, a column of `conditions`, or a channel of the records.
    wave_period_s: Positive | str | None = None
    nacelle_direction_deg: float | str | None = None
    wind: NotNegative | str | None = None
    turbulence_intensity: NotNegative | str | None = None  # else from the wind, if that is a channel
    conditions: str | None = None
    max_frequency_hz: Positive = 4.0
    wave_band_hz: Annotated[list[NotNegative], Field(min_length=2, max_length=2)] = [0.05, 0.45]
    bands: list[Band] = []
    regularisation: Annotated[float, Field(ge=0, lt=1)] = 1e-3
    bearings_deg: list[float] = []
    histories_z_m: list[float] = []
    reference: str | None = None
    skip_faulty_records: bool = False
