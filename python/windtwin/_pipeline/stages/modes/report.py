"""The report on the modes."""

from __future__ import annotations

from windtwin._pipeline.report.parts import ALERT, LABELS, MODEL, Chapter, Finding, grid, panels, picture
from windtwin._pipeline.stage import Context

_FORMATS = {
    "mode": "d|Mode",
    "direction": "|Direction",
    "frequency_hz": ".4f|Model (Hz)",
    "measured_hz": ".4f|Measured (Hz)",
}


def chapter(context: Context) -> Chapter:
    modes, shapes, factors = (
        context.table("modes.csv"),
        context.table("mode_shapes.csv"),
        context.json("tuning.json"),
    )
    shown = modes.head(7)
    figure, axes = panels(1, len(shown), 3.4)
    for ax, (number, kind, hz) in zip(
        axes, shown[["mode", "direction", "frequency_hz"]].to_numpy(), strict=True
    ):
        shape = shapes[shapes["mode"] == number]
        size = shape[["fore_aft_displacement_m", "side_side_displacement_m"]].abs().to_numpy().max() or 1.0
        if kind == "torsion":
            ax.plot(shape["twist_rad"] / shape["twist_rad"].abs().max(), shape["z_m"], "k")
        else:
            ax.plot(shape["fore_aft_displacement_m"] / size, shape["z_m"], color=MODEL)
            ax.plot(shape["side_side_displacement_m"] / size, shape["z_m"], color=ALERT)
        ax.set(title=f"{kind.replace('_', '-')}\n{hz:.3f} Hz", xlim=(-1.1, 1.1), xticks=[0], xticklabels=[])
        ax.tick_params(labelleft=ax is axes[0])
    axes[0].set_ylabel(LABELS["z_m"])
    first = modes.iloc[0]
    text, far = f"The first mode is at {first['frequency_hz']:.3f} Hz", False
    if first["measured_hz"] > 0:
        far = abs(first["frequency_hz"] / first["measured_hz"] - 1) > 0.05
        text += f", and is measured at {first['measured_hz']:.3f} Hz"
    if factors:
        text += "; tuning scaled " + ", ".join(
            f"the {k.replace('_', ' ')} by {v:.3f}" for k, v in factors.items()
        )
    formats = _FORMATS | ({"untuned_hz": ".4f|Before tuning (Hz)"} if factors else {})
    return Chapter(
        "Modes",
        [Finding("check" if far else "info", f"{text}.")],
        [
            picture(figure, "Mode shapes: fore-aft in blue, side-side in red, twist in black."),
            grid(
                modes,
                formats,
                "Frequencies (modes.csv). The model's rotor is rigid, which shows from the second modes on.",
            ),
        ],
    )
