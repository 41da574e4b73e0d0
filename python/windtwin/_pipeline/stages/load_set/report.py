"""The report on the load set."""

from __future__ import annotations

import pandas as pd
from matplotlib.ticker import MaxNLocator

from windtwin._pipeline.report.parts import ALERT, FAINT, LABELS, MODEL, Chapter, Picture, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.load_set import store
from windtwin._words import counted

_SHOWN = {
    "blade_root_flap": "Blade root, flap",
    "blade_root_edge": "Blade root, edge",
    "main_shaft": "Main shaft",
    "yaw_bearing": "Yaw bearing",
    "tower_base_fore_aft": "Tower base, fore-aft",
    "tower_base_side_side": "Tower base, side-side",
}
# Each group is shifted by a part of a m/s, so that it does not hide the others.
_GROUPS = (
    ("site", "running", MODEL, -0.25),
    ("design", "running", ALERT, 0.25),
    ("site", "idling", FAINT, 0.0),
)
_NOUNS = {"running": "running case", "idling": "idling case", "start": "start", "stop": "stop"}
_COLUMNS = 3


def _loads(table: pd.DataFrame) -> Picture:
    figure, axes = panels(2, _COLUMNS, 2.5)
    for climate, state, colour, shift_m_s in _GROUPS:
        rows = table[(table["climate"] == climate) & (table["state"] == state)]
        if not len(rows):
            continue
        winds = rows["wind_m_s"] + shift_m_s
        for ax, name in zip(axes, _SHOWN, strict=True):
            ax.plot(winds, rows[f"{name}_del_knm"], ".", ms=3, color=colour, label=f"{climate}, {state}")
    for ax, title in zip(axes, _SHOWN.values(), strict=True):
        ax.set(title=title, ylim=(0, None), xticks=range(0, int(table["wind_m_s"].max()) + 1, 10))
        ax.yaxis.set_major_locator(MaxNLocator(4))
    for ax in axes[::_COLUMNS]:
        ax.set_ylabel("1 Hz DEL (kN m)")
    for ax in axes[_COLUMNS:]:
        ax.set_xlabel(LABELS["wind_m_s"])
    # The edgewise load is mostly the blade's weight, which leaves the middle of its panel empty.
    axes[1].legend(markerscale=3, loc="center")
    caption = "The damage equivalent load (DEL) of each simulated record. The site's records span its range of turbulence."
    return picture(figure, caption)


def chapter(context: Context) -> Chapter:
    table = context.table(store.TABLE)
    by_state = table["state"].value_counts(sort=False)
    counts = ", ".join(counted(count, _NOUNS[str(state)]) for state, count in by_state.items())
    model = "generic model" if context.json("turbine.json")["generic"] else "model"
    text = (
        f"The {model} ran {counted(len(table), 'case')} on {store.solver_in_words(context)}: {counts}. "
        f"They are listed in {store.TABLE}."
    )
    return Chapter("Load set", [], [text, _loads(table)])
