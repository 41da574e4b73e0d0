"""The whole way from a cloud to a smooth blade."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windtwin import _core
from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.aero import Airfoil
from windtwin.scan._cloud import Cloud
from windtwin.scan._frame import DataSheet, Frame, find_frame
from windtwin.scan._stations import Section, Stations

FLAGS = ("", "no points", "low coverage", "no airfoil fits")  # in the order of the engine's Flag


@dataclass(frozen=True, eq=False, kw_only=True)
class Blade:
    """A smoothed blade, one entry a metre, in OpenFAST's blade frame at zero pitch.

    Prebend and sweep place the quarter-chord point. Sigmas are standard deviations.
    """

    span_m: Floats
    chord_m: Floats
    twist_deg: Floats
    thickness_ratio: Floats
    prebend_m: Floats
    sweep_m: Floats
    chord_sigma_m: Floats
    twist_sigma_deg: Floats
    thickness_sigma_ratio: Floats
    prebend_sigma_m: Floats
    airfoils: list[Airfoil]  # the library's best match, at the smoothed thickness
    flags: list[str]  # "", "no points", "low coverage" or "no airfoil fits"
    sections: list[Section | None]
    stations: Stations
    frame: Frame


def reconstruct_blade(
    cloud: Cloud,
    sheet: DataSheet,
    library: Sequence[Airfoil],
    *,
    pitch_deg: float,
    frame: Frame | None = None,
    method: Literal["joint", "consensus"] = "joint",
    threads: int = 0,
) -> Blade:
    """Find the hanging blade, fit its sections and smooth them. `pitch_deg` is its pitch during the scan."""
    if method not in ("joint", "consensus"):
        raise InputError(f"the method is 'joint' or 'consensus', not '{method}'")
    frame = frame or find_frame(cloud, sheet, threads=threads)
    stations = Stations(
        cloud, frame, library, blade_length_m=sheet.blade_length_m, pitch_deg=pitch_deg, threads=threads
    )
    fit = stations._slabs.fit_jointly if method == "joint" else stations._slabs.fit_by_consensus
    fits = fit(stations._shapes, threads)
    smooth = _core.smooth_blade(fits, stations._frame)
    sections = stations._sections(fits)
    names = [section.airfoil if section else "" for section in sections]
    blade = Blade(
        span_m=smooth.span,
        chord_m=smooth.chord,
        twist_deg=np.degrees(smooth.twist),
        thickness_ratio=smooth.thickness,
        prebend_m=smooth.prebend,
        sweep_m=smooth.sweep,
        chord_sigma_m=smooth.chord_sigma,
        twist_sigma_deg=np.degrees(smooth.twist_sigma),
        thickness_sigma_ratio=smooth.thickness_sigma,
        prebend_sigma_m=smooth.prebend_sigma,
        airfoils=[
            Airfoil._from_core(names[k], a) for k, a in zip(smooth.source, smooth.airfoils, strict=True)
        ],
        flags=[FLAGS[flag] for flag in smooth.flags],
        sections=sections,
        stations=stations,
        frame=frame,
    )
    if method == "consensus":
        warn(
            "The consensus method leaves part of the scans' sway in chord and thickness, beyond the stated "
            "sigmas and most of all near the tip; the joint method does not."
        )
    _warn_of_doubts(blade)
    return blade


def _warn_of_doubts(blade: Blade) -> None:
    if all(len(section.scan_offsets_m) == 1 for section in blade.sections if section):
        warn(
            "The cloud does not tell its scans apart, so the blade's sway between them blurs it; export scan ids, or a file a scan."
        )
    if blade.stations.mirrored:
        warn("The rotor turns anticlockwise seen from upwind; the model is its mirror image.")
    share = blade.span_m / blade.span_m[-1]
    working = (share >= 0.3) & (share <= 0.95)
    flagged = np.array(blade.flags)[working]
    for flag in FLAGS[1:]:
        if count := np.count_nonzero(flagged == flag):
            warn(
                f"{count} of the {flagged.size} stations from 30 % to 95 % of the span are flagged '{flag}'."
            )
    inboard, outboard = np.interp([0.25, 0.75], share, blade.twist_deg)
    if outboard > inboard + 1:
        warn("The twist rises towards the tip, which no working blade's does; check the frame.")
