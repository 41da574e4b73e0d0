"""The report on the blade."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from windtwin._pipeline.report.parts import (
    ALERT,
    FAINT,
    LABELS,
    MEASURED,
    MODEL,
    Chapter,
    Finding,
    Picture,
    grid,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context

_SIGMAS = {
    "chord_m": "chord_sigma_m",
    "twist_deg": "twist_sigma_deg",
    "thickness_ratio": "thickness_sigma_ratio",
    "prebend_m": "prebend_sigma_m",
}
_FORMATS = {
    "span_m": ".0f",
    "chord_m": ".3f",
    "twist_deg": ".2f",
    "thickness_ratio": ".3f",
    "prebend_m": ".2f",
    "airfoil": "|Airfoil",
    "residual_m": ".4f|Residual (m)",
    "coverage": ".0%|Coverage",
    "flag": "|Flag",
}


def _cloud(views: Mapping[str, Any], frame: Mapping[str, Any], length: float) -> Picture:
    downwind = np.array([*frame["downwind_axis"][:2], 0.0])
    downwind /= np.linalg.norm(downwind)
    up = np.array([0.0, 0.0, 1.0])
    right = np.cross(downwind, up)
    points, tip = views["cloud"], length * np.array(frame["span_axis"])
    points = points[(np.hypot(*points[:, :2].T) < 1.1 * length) & (np.abs(points[:, 2]) < 3 * length)]
    figure, axes = panels(1, 3, 4.2)
    for ax, title, across, along in zip(
        axes,
        ("From upwind", "From the side", "From above"),
        (right, downwind, right),
        (up, up, downwind),
        strict=True,
    ):
        ax.plot(points @ across, points @ along, ",", color="#6d7c8b")
        ax.plot([0, tip @ across], [0, tip @ along], color=ALERT, lw=0.8)
        ax.set(
            title=title,
            aspect="equal",
            adjustable="datalim",
            xlabel="From the blade's root (m)",
        )
    return picture(figure, f"A sample of the {frame['points']:,} points, and the blade's pitch axis in red.")


def _sections(views: Mapping[str, Any], blade: pd.DataFrame) -> Picture:
    stations = [int(key.split("_")[1]) for key in views if key.startswith("points_")]
    figure, axes = panels(len(stations), 2, 2.3)
    for k, before, after in zip(stations, axes[::2], axes[1::2], strict=True):
        points, outline = views[f"points_{k}"], views[f"outline_{k}"]
        scans = points[:, 2].astype(int)
        for ax, xy in ((before, points[:, :2]), (after, points[:, :2] - views[f"offsets_{k}"][scans])):
            ax.scatter(xy[:, 0], xy[:, 1], c=scans % 20, s=2, lw=0, cmap="tab20", vmin=0, vmax=19)
            ax.set(aspect="equal", adjustable="datalim", xlabel="Aft (m)", ylabel="Downwind (m)")
        after.plot(*outline.T, color=MEASURED, lw=0.5)
        before.set_title(f"{k} m, as scanned")
        after.set_title(f"{k} m, aligned: {blade['airfoil'][k]}")
    return picture(
        figure, "Sections before and after alignment, a colour a scan, with the fitted outline in black."
    )


def _spanwise(blade: pd.DataFrame) -> Picture:
    span, scanned = blade["span_m"], "flag" in blade
    figure, axes = panels(3 if scanned else 2, 2, 2.4)
    for ax, (name, sigma) in zip(axes, _SIGMAS.items(), strict=False):
        ax.plot(span, blade[name], color=MODEL, label="smoothed")
        ax.set(xlabel=LABELS["span_m"], ylabel=LABELS[name])
        if scanned:
            limits = ax.get_ylim()
            ax.fill_between(
                span,
                blade[name] - 2 * blade[sigma],
                blade[name] + 2 * blade[sigma],
                color=MODEL,
                alpha=0.2,
                lw=0,
                label="± 2σ",
            )
            ax.plot(span, blade[f"fitted_{name}"], ".", ms=3, color=MEASURED, label="each station")
            ax.plot(
                span, blade[f"fitted_{name}"].where(blade["flag"].notna()), "x", color=ALERT, label="flagged"
            )
            ax.set_ylim(limits)
    if not scanned:
        return picture(figure, "The blade along its span.")
    axes[0].legend()
    axes[4].semilogy(span, 100 * blade["chord_sigma_m"] / blade["chord_m"], color=MODEL, label="chord (%)")
    axes[4].semilogy(span, blade["twist_sigma_deg"], color=ALERT, label="twist (°)")
    axes[4].yaxis.set_major_formatter("{x:g}")
    axes[4].tick_params(axis="y", which="minor", labelleft=False)
    axes[5].plot(span, 1e3 * blade["residual_m"], color=MEASURED, label="points from the outline")
    axes[5].plot(
        span, 1e3 * blade["misfit_ratio"] * blade["chord_m"], color=FAINT, label="surface from the library"
    )
    for ax, label in zip(axes[4:], ("Standard deviation", "Distance (mm)"), strict=True):
        ax.set(xlabel=LABELS["span_m"], ylabel=label)
        ax.legend()
    return picture(figure, "The blade along its span, with the fit's uncertainty and residuals.")


def _verdict(blade: pd.DataFrame, frame: Mapping[str, Any]) -> Finding:
    working = blade[blade["span_m"].between(*(share * blade["span_m"].max() for share in (0.3, 0.95)))]
    chord = 200 * (working["chord_sigma_m"] / working["chord_m"]).median()
    twist = 2 * working["twist_sigma_deg"].median()
    flagged = int(working["flag"].notna().sum())
    return Finding(
        "good" if chord < 1 and twist < 0.3 and not flagged else "check",
        f"From {frame['scans']} scans, the chord is known to ±{chord:.2f} % and the twist to ±{twist:.2f}° (2σ, median "
        f"from 30 % to 95 % of the span), if the given pitch is right. "
        f"{flagged or 'None'} of the {len(working)} stations there are flagged.",
    )


def chapter(context: Context) -> Chapter:
    blade = context.table("blade.csv")
    table = grid(blade, _FORMATS, "Every station (blade.csv)", folded=True)
    if context.project.model:
        return Chapter("Blade", [], ["The blade is the deck's.", _spanwise(blade), table])
    frame = context.json("frame.json")
    with np.load(context.out / "scan_views.npz") as views:
        pictures = [_cloud(views, frame, blade["span_m"].max()), _sections(views, blade)]
    return Chapter("Blade", [_verdict(blade, frame)], [*pictures, _spanwise(blade), table])
