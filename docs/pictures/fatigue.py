"""How rainflow counting pairs a signal's reversals, and the load spectrum that comes of it."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windtwin import fatigue, io

REVERSALS = np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2])
RECORD_S = 600


def draw_counting(ax: Axes) -> None:
    cycles = fatigue.count_cycles(REVERSALS)
    (closed,) = np.flatnonzero(cycles.count == 1)
    ends = [cycles.start[closed], cycles.end[closed]]
    residue = np.delete(np.arange(len(REVERSALS)), ends)
    ax.plot(REVERSALS, "o-", color="0.65", ms=4, label="signal")
    ax.plot(residue, REVERSALS[residue], "--", color="C0", label="residue: six half cycles")
    ax.plot(ends, REVERSALS[ends], "o-", color="C3", lw=2.5, label="closed cycle, of range 4")
    ax.set(xlabel="Reversal", ylabel="Load", ylim=(-4.7, 9), title="Counting")
    ax.legend(loc="upper left")


def draw_spectrum(ax: Axes, demo: Path) -> None:
    record = io.read_record(demo / "data/measured/campaign.parquet")
    moment = record["TowerForeAft"][record.time_s < RECORD_S]
    fatigue.count_cycles(moment).plot(ax, unit="kN m", label="counted cycles")
    load = fatigue.damage_equivalent_load(moment, m=4, n_eq=RECORD_S)
    ax.plot([0.5, RECORD_S, RECORD_S], [load, load, 0], color="C3", label="600 cycles of the DEL, for m = 4")
    ax.set_title("A tower's fore-aft moment over ten minutes")
    ax.legend()


def draw(demo: Path) -> dict[str, Figure]:
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    counting, spectrum = figure.subplots(1, 2)
    draw_counting(counting)
    draw_spectrum(spectrum, demo)
    return {"fatigue_cycles": figure}
