"""The report on the generic rotor."""

from __future__ import annotations

import pandas as pd

from windtwin._pipeline.report.parts import LABELS, MODEL, Chapter, Finding, Picture, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.generic.stage import meets_scada, misses_in_words

_DRAWN = ("chord_m", "twist_deg", "thickness_ratio")


def _blade(nodes: pd.DataFrame) -> Picture:
    figure, axes = panels(1, len(_DRAWN), 2.3)
    for ax, name in zip(axes, _DRAWN, strict=True):
        ax.plot(nodes["span_m"], nodes[name], color=MODEL)
        ax.set(xlabel=LABELS["span_m"], ylabel=LABELS[name])
    return picture(
        figure, "The generic blade (generic_blade.csv). Other shapes would meet the SCADA as well."
    )


def _verdict(worst_power_ratio: float, worst_pitch_deg: float | None) -> Finding:
    generic = "The rotor is generic, not this turbine's own."
    misses = misses_in_words(worst_power_ratio, worst_pitch_deg)
    if meets_scada(worst_power_ratio, worst_pitch_deg):
        return Finding("info", f"{generic} It meets every bin of SCADA within {misses}.")
    return Finding("check", f"{generic} It misses SCADA's bins by up to {misses}.")


def chapter(context: Context) -> Chapter:
    found = context.json("generic.json")
    verdict = _verdict(found["worst_power_ratio"], found["worst_pitch_deg"])
    top_rpm = found["controller"]["max_rotor_rpm"]
    text = (
        f"The fit takes the true wind as {found['wind_speed_scale']:.3f} times the anemometer's, and the top "
        f"speed as {top_rpm:.1f} rpm. The curves are against the anemometer's wind."
    )
    return Chapter("Generic rotor", [verdict], [text, _blade(context.table("generic_blade.csv"))])
