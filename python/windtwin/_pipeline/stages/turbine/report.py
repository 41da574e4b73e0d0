"""The report on what the model rests on."""

from __future__ import annotations

from windtwin._pipeline.report.parts import Chapter, grid
from windtwin._pipeline.stage import Context

_FORMATS = {"value": "|Value", "origin": "|Origin", "basis": "|Basis"}


def chapter(context: Context) -> Chapter:
    table = context.table("turbine_origins.csv", text=("basis",))
    table["value"] = table["value"].str.replace("_", " ")
    table = table.sort_values("origin", kind="stable")
    model = "generic model" if context.json("turbine.json")["generic"] else "model"
    assumed = int((table["origin"] == "assumed").sum())
    verb = "is" if assumed == 1 else "are"
    text = f"Of the {len(table)} values and parts of the {model} below, {assumed} {verb} assumed."
    origins = grid(table, _FORMATS, "Where each comes from (turbine_origins.csv)")
    return Chapter("The model", [], [text, origins])
