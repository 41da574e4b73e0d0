"""The report on the generic rotor."""

from __future__ import annotations

from windtwin._pipeline.report.parts import LABELS, MODEL, Chapter, Finding, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.generic.stage import PITCH_TOLERANCE_DEG, POWER_TOLERANCE


def chapter(context: Context) -> Chapter:
    found, blade = context.json("generic.json"), context.table("generic_blade.csv")
    figure, axes = panels(1, 3, 2.3)
    for ax, name in zip(axes, ("chord_m", "twist_deg", "thickness_ratio"), strict=True):
        ax.plot(blade["span_m"], blade[name], color=MODEL)
        ax.set(xlabel=LABELS["span_m"], ylabel=LABELS[name])
    pitch = found["worst_pitch_deg"]
    fits = found["worst_power_ratio"] <= POWER_TOLERANCE and (pitch or 0) <= PITCH_TOLERANCE_DEG
    misses = f"{found['worst_power_ratio']:.1%} of rated power" + (
        f" and {pitch:.1f}° of pitch" if pitch else ""
    )
    verdict = f"The rotor is generic, not this turbine's own. It meets every bin of SCADA within {misses}."
    text = (
        f"The fit takes the true wind as {found['wind_speed_scale']:.3f} times the anemometer's, and the top speed as "
        f"{found['controller']['max_rotor_rpm']:.1f} rpm. The curves are against the anemometer's wind."
    )
    return Chapter(
        "Generic rotor",
        [Finding("info" if fits else "check", verdict)],
        [
            text,
            picture(
                figure, "The generic blade (generic_blade.csv). Other shapes would meet the SCADA as well."
            ),
        ],
    )
