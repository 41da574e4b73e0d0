"""The report on the calibration."""

from __future__ import annotations

from windtwin._pipeline.report.parts import (
    FAINT,
    LABELS,
    MODEL,
    Chapter,
    Finding,
    Grid,
    label,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context


def _words(name: str) -> str:
    return name.removesuffix("_deg").replace("_", " ")


def chapter(context: Context) -> Chapter:
    found, bins = context.json("calibration.json"), context.table("calibration_bins.csv")
    interval = {name: f"{e['value']:.3f} ({e['low']:.3f} to {e['high']:.3f})" for name, e in found.items()}
    causes = [
        f"{_words(name)} {interval[name]}" for name, e in found.items() if e["finding"] == "plausible cause"
    ]
    text = (
        f"Plausible causes of the difference: {'; '.join(causes)}."
        if causes
        else "The measurements call for no change to the model."
    )
    pairs = {
        " and ".join(sorted(map(_words, (name, other))))
        for name, e in found.items()
        for other in e["confused_with"]
    }
    if pairs:
        text += f" The data cannot tell apart: {'; '.join(sorted(pairs))}."
    names = [name for name in ("power_kw", "pitch_deg", "thrust_kn") if f"measured_{name}" in bins]
    figure, axes = panels(1, len(names), 2.6)
    for ax, name in zip(axes, names, strict=True):
        for stage, colour in (("before", FAINT), ("after", MODEL)):
            ax.plot(
                bins["wind_m_s"],
                bins[f"{stage}_{name}"] - bins[f"measured_{name}"],
                color=colour,
                label=stage,
            )
        ax.set(xlabel=LABELS["wind_m_s"], title=f"{label(name)}: model − measured")
    axes[0].legend()
    rows = [
        (
            _words(name),
            interval[name],
            e["finding"],
            *(f"{e['correlations'].get(other, 1):+.2f}" for other in found),
        )
        for name, e in found.items()
    ]
    header = (
        "Parameter",
        "Value (95 % interval)",
        "Finding",
        *(f"r, {_words(name).split()[0]}" for name in found),
    )
    return Chapter(
        "Calibration",
        [Finding("check" if causes else "good", text)],
        [
            Grid("Estimates and their correlations (calibration.json)", header, rows),
            picture(figure, "Before and after calibration."),
        ],
    )
