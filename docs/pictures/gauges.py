"""The demo's lower gauges in one turn of the nacelle."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from windtwin import gauges


def draw(demo: Path) -> dict[str, Figure]:
    fast = pd.read_csv(demo / "data/untwist.csv")
    fast = fast.assign(time=pd.to_datetime(fast["Timestamp"]), nacelle_direction_deg=fast["NacelleDirection"])
    turn = gauges.find_turns(fast)[0]

    figure = Figure(figsize=(7.5, 2.8), layout="constrained")
    ax = figure.subplots()
    for column in ("B1", "B2", "B3", "B4"):
        zero = turn[column].mean()
        label = f"{column}, with its zero at {zero:+.0f} µε".replace("-", "−")
        ax.plot(turn["nacelle_direction_deg"], turn[column] - zero, ".", markersize=4, label=label)
    ax.set(xlabel="Direction that the rotor faces (°)", xticks=range(0, 361, 90))
    ax.set_ylabel("Strain above the gauge's zero (µε)")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return {"gauges_turn": figure}
