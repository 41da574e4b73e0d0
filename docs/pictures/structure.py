"""The fore-aft modes of the demo's tower."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windtwin import structure


def draw(demo: Path) -> dict[str, Figure]:
    steel = {"youngs_modulus_pa": 2.1e11, "shear_modulus_pa": 8.08e10, "density_kg_m3": 8500}
    tubes = structure.Elements(**pd.read_csv(demo / "data/tower.csv"), **steel)
    rna = structure.Body(mass_kg=84_000, centre_m=(-0.9, 0, 1.6), inertia_kg_m2=(2.2e6, 1.9e6, 1.9e6))
    tower = structure.Structure(elements=tubes, rna=rna)
    modes = structure.find_modes(tower, 10, z_m=np.linspace(0, tower.nodes_m[-1], 80))
    fore_aft = [mode for mode in modes if mode.kind == "fore_aft"]

    figure = Figure(figsize=(7.5, 3.2), layout="constrained")
    axes = figure.subplots(1, 3, sharex=True, sharey=True)
    for ax, mode in zip(axes, fore_aft, strict=False):
        shape = mode.fore_aft
        for label, values in (("displacement", shape.displacement_m), ("bending moment", shape.moment_knm)):
            ax.plot(values / np.abs(values).max(), shape.z_m, label=label)
        ax.axvline(0, color="0.8", linewidth=0.8, zorder=0)
        ax.set_title(f"Mode {mode.order}, {mode.frequency_hz:.2f} Hz")
    axes[0].set_ylabel("Height (m)")
    axes[1].set_xlabel("Share of the largest value (–)")
    axes[2].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return {"structure_modes": figure}
