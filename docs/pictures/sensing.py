"""The shapes that an expansion is made of, on a made-up monopile."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from windtwin import structure

SENSOR_LEVELS_M = (20, 55, 90)
WATER_DEPTH_M = 25
LOADS = {"top force": "top_force_kn", "top moment": "top_moment_knm", "wave": "wave_kn_m"}


def monopile() -> structure.Structure:
    steel = {"youngs_modulus_pa": 2.1e11, "shear_modulus_pa": 8.1e10, "density_kg_m3": 8500}
    tubes = structure.Elements(
        z_bottom_m=[-55, 15, 55],
        z_top_m=[15, 55, 95],
        outer_diameter_m=[7, 6, 5],
        wall_m=[0.07, 0.04, 0.03],
        **steel,
    )
    soil_z_m = np.linspace(-55, -WATER_DEPTH_M, 31)
    return structure.Structure(
        elements=tubes,
        base="pile",
        soil_z_m=soil_z_m,
        soil_stiffness_n_m=np.linspace(1e9, 1e7, len(soil_z_m)),
        water_depth_m=WATER_DEPTH_M,
    )


def draw(demo: Path) -> dict[str, Figure]:
    support = monopile()
    z = np.linspace(-55, 95, 151)
    figure = Figure(figsize=(7.5, 3.6), layout="constrained")
    seen, wanted = figure.subplots(1, 2, sharey=True)
    for label, load in LOADS.items():
        shape = structure.static_response(support, z_m=z, **{load: 1.0})
        displacement = shape.displacement_m / shape.displacement_m.max()
        (line,) = seen.plot(displacement, z)
        seen.plot(np.interp(SENSOR_LEVELS_M, z, displacement), SENSOR_LEVELS_M, "o", color=line.get_color())
        wanted.plot(shape.moment_knm / shape.moment_knm.max(), z, label=label)
    for ax in (seen, wanted):
        ax.axhspan(-WATER_DEPTH_M, 0, color="#e4f0fa", zorder=0, label="water")
        ax.axhspan(z[0], -WATER_DEPTH_M, color="#f1ebdf", zorder=0, label="soil")
    seen.set(title="What the sensors (dots) see", xlabel="Displacement, over its largest (–)")
    seen.set_ylabel("Height (m)")
    wanted.set(title="What is wanted", xlabel="Bending moment, over its largest (–)")
    wanted.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return {"sensing_shapes": figure}
