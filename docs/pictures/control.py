"""The set points, on the demo's SCADA."""

from pathlib import Path

from matplotlib.figure import Figure

from windtwin import control, io

COLUMNS = {
    "wind_m_s": "WindSpeed",
    "power_kw": "ActivePower",
    "pitch_deg": "PitchAngle",
    "rotor_rpm": "RotorSpeed",
}


def draw(demo: Path) -> dict[str, Figure]:
    scada = io.read_scada(demo / "data/scada.csv", COLUMNS)
    found = control.identify_controller(scada, rotor_radius_m=41.4)
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    axes = figure.subplots(1, 3)
    found.plot(axes, scada=scada)
    for ax, title in zip(axes, ("Rated power", "Speed limits", "Least pitch"), strict=True):
        ax.set(title=title, xlabel="Wind (m/s)")
    return {"control-set-points": figure}
