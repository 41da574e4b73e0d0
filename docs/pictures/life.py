"""A slow cycle between simulated records, and a life from the demo's measured loads."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from windtwin import fatigue, io, life


def slow_cycles(demo: Path) -> Figure:
    figure = Figure(figsize=(8, 3), layout="constrained")
    ax = figure.subplots()
    start_min = 0.0
    extremes = []
    for path in sorted(demo.glob("simulations/site_running_*.outb")):
        record = io.read_record(path)
        minutes = start_min + (record.time_s - record.time_s[0]) / 60
        moment = record["RootMyb1"]
        ax.plot(minutes, moment, color="0.65", linewidth=0.4)
        label = f"{record['Wind1VelX'].mean():.0f} m/s"
        ax.text(minutes.mean(), 1.0, label, ha="center", transform=ax.get_xaxis_transform())
        for sample in sorted([moment.argmax(), moment.argmin()]):
            extremes.append((minutes[sample], moment[sample]))
        start_min = minutes[-1]
    ax.plot(
        *zip(*extremes, strict=True),
        "o-",
        markersize=4,
        label="each record's extremes, counted in their order",
    )
    ax.set(xlabel="Time (min)", ylabel="Blade root, flap (kN m)")
    ax.legend(loc="lower left")
    return figure


def surface(demo: Path) -> Figure:
    records = pd.read_csv(demo / "records.csv").query("channel == 'TowerForeAft'").dropna(subset="del")
    loads = life.LoadSurface.from_records(records, m=4)
    site = life.Climate.of(fatigue.Weibull.from_mean(7.0), (0.5, 0.11))
    found = life.assess_life(loads, life.History.assumed(site, 15), life.DesignClass.named("IIIB"))
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    loads.plot(left).set_ylabel("Tower fore-aft DEL (kN m)")
    found.plot(right).margins(y=0.2)
    return figure


def draw(demo: Path) -> dict[str, Figure]:
    return {"life_slow_cycles": slow_cycles(demo), "life_surface": surface(demo)}
