"""A record as it draws itself: one of the demo's simulated stops."""

from pathlib import Path

from matplotlib.figure import Figure

from windtwin import io


def draw(demo: Path) -> dict[str, Figure]:
    stop = io.read_record(demo / "simulations/site_stop_13.0ms.outb")
    axes = stop.plot(["BldPitch1", "RotSpeed", "TwrBsMyt"])
    figure = axes[0].figure
    figure.set_size_inches(7, 4.5)
    figure.align_ylabels()
    return {"record": figure}
