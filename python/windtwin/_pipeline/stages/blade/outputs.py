"""The files that describe a scanned blade, beside its table."""

from __future__ import annotations

import numpy as np

from windtwin._pipeline.writers import json_text, npz_bytes
from windtwin.aero import Airfoil
from windtwin.scan import Blade, Cloud, Section

# What the report draws of the cloud: so many points of the whole, and the sections at these shares of the span.
_CLOUD_POINTS = 60_000
_SECTION_SHARES = (0.25, 0.75, 0.95)
_SECTION_POINTS = (1500, 6000)  # the least and the most


def selig_text(airfoil: Airfoil) -> str:
    name = " ".join(airfoil.name.split())
    outline = airfoil.outline
    rows = "%.7f %.7f\n" * len(outline)
    return f"airfoil {name}\n" + rows % tuple(outline.flat)


def frame_json(cloud: Cloud, blade: Blade) -> str:
    frame = {key: value for key, value in vars(blade.frame).items() if not key.startswith("_")}
    frame.update(mirrored=blade.stations.mirrored, points=len(cloud), scans=cloud.scan_count)
    return json_text(frame)


def views(cloud: Cloud, blade: Blade) -> bytes:
    """The little of the cloud that the report draws, in metres from the blade's root or its pitch axis."""
    count = min(len(cloud), _CLOUD_POINTS)
    picked = np.random.default_rng(0).integers(len(cloud), size=count)
    arrays = {"cloud": cloud.offsets_m[picked] + cloud.origin_m - blade.frame.blade_root}
    for share in _SECTION_SHARES:
        section = _nearest_section(blade, share * blade.span_m[-1])
        station = round(section.span_m)
        points, scans = blade.stations.points(station)
        # The middle fifth of the slab, where taper does not blur the outline.
        kept_count = np.clip(len(points) // 5, *_SECTION_POINTS)
        kept = np.argsort(np.abs(points[:, 2]), kind="stable")[:kept_count]
        arrays[f"points_{station}"] = np.column_stack([points[kept, :2], scans[kept]])
        arrays[f"offsets_{station}"] = section.scan_offsets_m
        arrays[f"outline_{station}"] = section.outline_m
    return npz_bytes({name: array.astype(np.float32) for name, array in arrays.items()})


def _nearest_section(blade: Blade, span_m: float) -> Section:
    fitted = [section for section in blade.sections if section]
    return min(fitted, key=lambda section: abs(section.span_m - span_m))
