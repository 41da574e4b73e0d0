"""Sections that describe the rotor, its controller and its wind."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from windtwin._project.base import (
    Efficiency,
    Files,
    NotNegative,
    OneOrMore,
    Positive,
    Section,
    Stamped,
    Triple,
)

Lean = Annotated[float, Field(ge=-20, le=20)]


class Turbine(Section):
    blade_length_m: Annotated[float, Field(ge=5, le=300)] | None = None
    hub_radius_m: Annotated[float, Field(gt=0, le=15)] | None = None
    hub_height_m: Annotated[float, Field(gt=0, le=400)] | None = None
    rotor_diameter_m: Annotated[float, Field(gt=0, le=600)] | None = None
    overhang_m: float | None = None
    shaft_tilt_deg: Lean | None = None
    precone_deg: Lean | None = None
    blade_mass_kg: Positive | None = None
    blade_centre_m: Positive | None = None  # of mass, from the root
    reference_blade: str | None = None  # an ElastoDyn blade file, to scale mass and stiffness from
    reference_blade_length_m: Positive | None = None
    gear_ratio: Positive | None = None
    gearbox_efficiency: Efficiency | None = None
    generator_efficiency: Efficiency | None = None
    generator_inertia_kg_m2: Positive | None = None  # about its own shaft
    drivetrain_stiffness_nm_rad: Annotated[float, Field(ge=1e5)] | None = None  # about the rotor's

    @property
    def radius_m(self) -> float | None:
        if self.blade_length_m and self.hub_radius_m:
            return self.blade_length_m + self.hub_radius_m
        return self.rotor_diameter_m / 2 if self.rotor_diameter_m else None


class ScanFrame(Section):
    blade_root: Triple
    span_axis: Triple
    downwind_axis: Triple


class Scan(Section):
    files: Files
    pitch_deg: Annotated[float, Field(ge=-20, le=110)]
    airfoils: Files
    method: Literal["joint", "consensus"] = "joint"
    frame: ScanFrame | None = None


class Polars(Section):
    solver: Literal["neuralfoil", "xfoil"] = "neuralfoil"
    transition: Annotated[float, Field(ge=0, le=1)] = 0.1
    stall_delay: Literal["du-selig", "snel", "none"] = "du-selig"
    max_drag: Positive = 1.3
    wind_m_s: Positive | None = None
    rotor_rpm: Positive | None = None


class Site(Section):
    air_density_kg_m3: Annotated[float, Field(ge=0.5, le=2)] = 1.225
    shear_exponent: Annotated[float, Field(ge=-1, le=1)] = 0.2
    yaw_error_deg: Annotated[float, Field(ge=-30, le=30)] = 0.0
    weibull_scale_m_s: Positive | None = None
    weibull_shape: Positive = 2.0


class ScadaUnits(Section):
    wind_m_s: str | None = None
    power_kw: str | None = None
    pitch_deg: str | None = None
    rotor_rpm: str | None = None
    generator_rpm: str | None = None


class ScadaColumns(ScadaUnits):
    time: str | None = None
    turbine: str | None = None
    wind_std_m_s: str | None = None
    power_min_kw: str | None = None
    pitch_std_deg: str | None = None
    rotor_std_rpm: str | None = None
    generator_std_rpm: str | None = None
    nacelle_direction_deg: str | None = None
    yaw_error_deg: str | None = None
    temperature_c: str | None = None
    air_density_kg_m3: str | None = None


class Scada(Stamped):
    files: Files
    turbine: str | int | None = None
    columns: ScadaColumns | None = None
    units: ScadaUnits | None = None


class Controller(Section):
    """Set points that the user knows; they take the place of SCADA's."""

    rated_power_kw: Positive | None = None
    max_rotor_rpm: Positive | None = None
    min_rotor_rpm: NotNegative | None = None
    optimal_tsr: Positive | None = None
    fine_pitch_deg: Lean | None = None
    individual_pitch_from_m_s: NotNegative | None = None
    pitch_frequency_rad_s: Annotated[float, Field(gt=0, le=3)] | None = None
    pitch_damping: Annotated[float, Field(gt=0, le=5)] | None = None
    stop_pitch_rate_deg_s: Annotated[float, Field(ge=0.5, le=20)] | None = None


class Model(Section):
    openfast: str


class Curves(Section):
    wind_m_s: OneOrMore[Annotated[float, Field(gt=0, le=50)]] = [float(wind) for wind in range(3, 26)]
    turbulence_intensity: Annotated[float, Field(ge=0, le=1)] = 0.0
    yaw_deg: Annotated[float, Field(ge=-60, le=60)] = 0.0
    tower_z_m: list[float] = []


class Study(Section):
    """Table 1 of Galhardo et al."""

    chord_scale: list[Positive] = [0.8, 0.85, 0.9, 0.95]
    twist_offset_deg: list[Lean] = [1.0, 2.0, 3.0, 4.0]
    polar_degradation: list[Annotated[float, Field(gt=-1, lt=1)]] = [0.05, 0.1, 0.15, 0.2]
    yaw_misalignment_deg: list[Annotated[float, Field(ge=-60, le=60)]] = [-20.0, -10.0, 10.0, 20.0]
    wind_speed_scale: list[Annotated[float, Field(ge=0.5, le=2)]] = [0.9, 0.925, 0.95, 0.975]


class Calibrate(Section):
    parameters: OneOrMore[str] = list(Study.model_fields)
    apply: bool = False  # whether the curves and the deck use the calibrated model
