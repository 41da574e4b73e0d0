"""One station of the demo's simulated scan, before and after alignment."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from windtwin import io, scan

STATION = 36
HALF_SLAB_M = 0.05  # so thin that the blade's taper does not blur the outline


def draw(demo: Path) -> dict[str, Figure]:
    cloud = io.read_cloud(demo / "data/scan.laz")
    library = io.read_airfoils(["NACA 4416", "NACA 4421", "NACA 4428", "NACA 4440"])
    sheet = scan.DataSheet(blade_length_m=40, hub_radius_m=1.4, shaft_tilt_deg=5, precone_deg=2.5)
    blade = scan.reconstruct_blade(cloud, sheet, library, pitch_deg=86)
    section = blade.sections[STATION]
    points, scans = blade.stations.points(STATION)
    kept = np.abs(points[:, 2]) < HALF_SLAB_M
    scans = scans[kept]
    scanned = points[kept, :2]
    aligned = scanned - section.scan_offsets_m[scans]

    figure = Figure(figsize=(8.5, 2.4), layout="constrained")
    before, after = figure.subplots(1, 2, sharex=True, sharey=True)
    for ax, xy in ((before, scanned), (after, aligned)):
        ax.scatter(*xy.T, c=scans, s=4, linewidths=0, cmap="tab10", vmin=0, vmax=9)
        ax.set(xlabel="y, aft (m)", aspect="equal")
    after.plot(*section.outline_m.T, "k", linewidth=0.6)
    after.plot(section.sweep_m, section.prebend_m, "k+")
    after.annotate(
        " quarter chord",
        (section.sweep_m, section.prebend_m),
        va="center",
        xytext=(4, 0),
        textcoords="offset points",
    )
    lowest = section.outline_m.min(axis=0) - 0.1
    highest = section.outline_m.max(axis=0) + 0.1
    before.set(xlim=(lowest[0], highest[0]), ylim=(lowest[1], highest[1]))
    before.set(title=f"As scanned at {STATION} m, with a colour for each scan", ylabel="x, downwind (m)")
    after.set_title("Aligned, with the fitted outline")
    return {"scan_alignment": figure}
