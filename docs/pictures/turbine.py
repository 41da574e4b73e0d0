"""A generic rotor that is fitted to the demo's SCADA, beside the demo's scanned one."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from windtwin import aero, control, io, turbine

COLUMNS = {
    "wind_m_s": "WindSpeed",
    "wind_std_m_s": "WindSpeedStd",
    "power_kw": "ActivePower",
    "pitch_deg": "PitchAngle",
    "rotor_rpm": "RotorSpeed",
}


def generic_turbine(demo: Path) -> turbine.Turbine:
    scada = io.read_scada(demo / "data/scada.csv", COLUMNS)
    set_points = control.identify_controller(scada, rotor_radius_m=41.4)
    bins = control.bin_by_wind(scada[control.producing(scada)])
    air = aero.Air(shear_exponent=0.18)
    return turbine.fit_generic_turbine(bins, set_points, air, rotor_diameter_m=82.8, hub_height_m=64).turbine


def draw(demo: Path) -> dict[str, Figure]:
    generic = generic_turbine(demo)
    blade = pd.read_csv(demo / "blade.csv")
    curves = pd.read_csv(demo / "curves.csv")

    figure = Figure(figsize=(9, 2.8), layout="constrained")
    chord_ax, twist_ax, thrust_ax = figure.subplots(1, 3)
    for ax, name, label in ((chord_ax, "chord_m", "Chord (m)"), (twist_ax, "twist_deg", "Twist (°)")):
        ax.plot(blade["span_m"], blade[name], color="0.2")
        ax.plot(generic.rotor.span_m, getattr(generic.rotor, name))
        ax.set(xlabel="Span (m)", ylabel=label)
    winds_m_s = curves["wind_m_s"]
    thrust_ax.plot(winds_m_s, curves["thrust_kn"], color="0.2", label="scanned")
    thrust_ax.plot(winds_m_s, generic.curves(winds_m_s)["thrust_kn"], label="generic")
    thrust_ax.set(xlabel="Wind (m/s)", ylabel="Thrust (kN)")
    thrust_ax.legend()
    return {"turbine-generic": figure}
