"""The report on the load set."""

from __future__ import annotations

from windtwin._pipeline.report.parts import ALERT, FAINT, LABELS, MODEL, Chapter, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.load_set import store

_SHOWN = {
    "blade_root_flap": "Blade root, flap",
    "blade_root_edge": "Blade root, edge",
    "main_shaft": "Main shaft",
    "yaw_bearing": "Yaw bearing",
    "tower_base_fore_aft": "Tower base, fore-aft",
    "tower_base_side_side": "Tower base, side-side",
}
_GROUPS = (
    ("site", "running", MODEL, -0.25),
    ("design", "running", ALERT, 0.25),
    ("site", "idling", FAINT, 0.0),
)


def chapter(context: Context) -> Chapter:
    table = context.table(store.TABLE)
    figure, axes = panels(2, 3, 2.5)
    for ax, (name, title) in zip(axes, _SHOWN.items(), strict=True):
        for climate, state, colour, shift in _GROUPS:
            rows = table[(table["climate"] == climate) & (table["state"] == state)]
            if len(rows):
                ax.plot(
                    rows["wind_m_s"] + shift,
                    rows[f"{name}_del_knm"],
                    ".",
                    ms=2.5,
                    color=colour,
                    label=f"{climate}, {state}",
                )
        ax.set(title=title, xlabel=LABELS["wind_m_s"], ylabel="1 Hz DEL (kN m)", ylim=(0, None))
    axes[1].legend(markerscale=3, loc="center right")
    counts = ", ".join(f"{count} {state}" for state, count in table["state"].value_counts(sort=False).items())
    solver = "OpenFAST" if context.json(store.PLANS)["solver"] == "openfast" else "the built-in solver"
    model = "generic model" if context.json("turbine.json")["generic"] else "model"
    text = f"The {model} ran {len(table)} cases on {solver}: {counts}. They are listed in {store.TABLE}."
    return Chapter(
        "Load set",
        [],
        [text, picture(figure, "Each dot is one simulated record. The site's span its range of turbulence.")],
    )
