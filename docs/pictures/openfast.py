"""How a written deck's constants of unsteady aerodynamics come from a polar."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windtwin import openfast

STATION = 25  # metres from the root, which is also the number of the demo deck's node there


def draw(demo: Path) -> dict[str, Figure]:
    deck = openfast.Deck.load(demo / "deck/turbine.fst")
    airfoil = f"turbine_AeroDyn_Polar_{STATION}.dat"
    polar = pd.read_csv(demo / f"polars/station_{STATION:03d}.csv").query("-25 <= alpha_deg <= 28")
    alpha = np.radians(polar["alpha_deg"])
    normal = polar["cl"] * np.cos(alpha) + polar["cd"] * np.sin(alpha)
    zero_lift_deg = deck.number(airfoil, "alpha0")
    attached = deck.number(airfoil, "C_nalpha") * np.radians(polar["alpha_deg"] - zero_lift_deg)

    figure = Figure(figsize=(6.5, 3.4))
    ax = figure.subplots()
    ax.plot(polar["alpha_deg"], normal, color="#0b5cad", label="the polar")
    ax.plot(polar["alpha_deg"], attached, "--", color="0.3", lw=0.9, label="attached flow, of slope C_nalpha")
    ax.plot(
        polar["alpha_deg"], 0.843 * attached, ":", color="0.3", lw=0.9, label="0.843 of that: 30 % separated"
    )
    marks = {
        "alpha0": (zero_lift_deg, 0.0),
        "alpha1, Cn1": (deck.number(airfoil, "alpha1"), deck.number(airfoil, "Cn1")),
        "alpha2, Cn2": (deck.number(airfoil, "alpha2"), deck.number(airfoil, "Cn2")),
    }
    for name, place in marks.items():
        ax.plot(*place, "o", color="#c8401e")
        ax.annotate(name, place, xytext=(5, -14), textcoords="offset points", color="#c8401e")
    ax.set(xlabel="Angle of attack (°)", ylabel="Normal force coefficient", ylim=(-2.2, 2.6))
    ax.legend(loc="upper left")
    return {"openfast_stall": figure}
