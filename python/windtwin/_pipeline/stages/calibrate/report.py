"""The report on the calibration."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from windtwin._pipeline.report.parts import (
    FAINT,
    LABELS,
    MODEL,
    Chapter,
    Finding,
    Grid,
    Picture,
    label,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.calibrate.stage import MISFIT_WARNING
from windtwin.calibration import Estimate

_DRAWN = ("power_kw", "pitch_deg", "thrust_kn")
_COLOURS = {"before": FAINT, "after": MODEL}


def _words(name: str) -> str:
    return name.removesuffix("_deg").replace("_", " ")


def _interval(name: str, estimate: Estimate) -> str:
    unit = "°" if name.endswith("_deg") else ""
    return f"{estimate.value:z.3f}{unit} ({estimate.low:z.3f} to {estimate.high:z.3f})"


def _reservations(estimates: Mapping[str, Estimate]) -> str:
    """Sentences on what the data cannot tell."""
    text = ""
    undetermined = [_words(name) for name, each in estimates.items() if each.finding == "not determined"]
    if undetermined:
        text += f" The data says little about: {', '.join(undetermined)}."
    pairs = set()
    for name, estimate in estimates.items():
        for other in estimate.confused_with:
            pairs.add(" and ".join(sorted([_words(name), _words(other)])))
    if pairs:
        text += f" The data cannot tell apart: {'; '.join(sorted(pairs))}."
    return text


def _verdict(estimates: Mapping[str, Estimate], *, still_misses: bool) -> Finding:
    causes = []
    for name, estimate in estimates.items():
        if estimate.finding == "plausible cause":
            causes.append(f"{_words(name)} {_interval(name, estimate)}")
    reservations = _reservations(estimates)
    if causes:
        text = f"Plausible causes of the difference between model and measurement: {'; '.join(causes)}."
        return Finding("check", text + reservations)
    if still_misses:
        text = (
            "The model misses the measurements by more than its tolerances, and no fitted cause explains it."
        )
        return Finding("check", text + reservations)
    text = (
        "The measurements call for no change to the model: each cause's 95 % interval includes its baseline."
    )
    return Finding("good", text + reservations)


def _table(estimates: Mapping[str, Estimate]) -> Grid:
    header = ["Parameter", "Value (95 % interval)", "Finding"]
    header += [f"r, {name.split('_')[0]}" for name in estimates]
    rows = []
    for name, estimate in estimates.items():
        correlations = [f"{estimate.correlations.get(other, 1):+z.2f}" for other in estimates]
        rows.append([_words(name), _interval(name, estimate), estimate.finding, *correlations])
    return Grid("The estimates, and their correlation coefficients r (calibration.json)", header, rows)


def _before_and_after(bins: pd.DataFrame) -> Picture:
    names = [name for name in _DRAWN if f"measured_{name}" in bins]
    figure, axes = panels(1, len(names), 2.6)
    for ax, name in zip(axes, names, strict=True):
        for when, colour in _COLOURS.items():
            difference = bins[f"{when}_{name}"] - bins[f"measured_{name}"]
            ax.plot(bins["wind_m_s"], difference, color=colour, label=when)
        ax.set(xlabel=LABELS["wind_m_s"], ylabel="Model − measured", title=label(name))
    axes[0].legend()
    caption = "The model less the binned measurements, before and after calibration (calibration_bins.csv)."
    return picture(figure, caption)


def chapter(context: Context) -> Chapter:
    found = context.json("calibration.json")
    estimates = {name: Estimate(**estimate) for name, estimate in found.items()}
    still_misses = any(note.startswith(MISFIT_WARNING) for note in context.done["calibrate"])
    verdict = _verdict(estimates, still_misses=still_misses)
    bins = context.table("calibration_bins.csv")
    return Chapter("Calibration", [verdict], [_table(estimates), _before_and_after(bins)])
