"""The report on what the model rests on."""

from __future__ import annotations

from windtwin._pipeline.report.parts import Chapter, grid
from windtwin._pipeline.stage import Context


def chapter(context: Context) -> Chapter:
    table = context.table("turbine_origins.csv", text=("basis",))
    kind = "generic model" if context.json("turbine.json")["generic"] else "model"
    table = table.assign(value=table["value"].str.replace("_", " ")).sort_values("origin", kind="stable")
    assumed = int((table["origin"] == "assumed").sum())
    formats = {"value": "|Value", "origin": "|Origin", "basis": "|Basis"}
    return Chapter(
        "The model",
        [],
        [
            f"Of the {len(table)} values and parts of the {kind} below, {assumed} are assumed.",
            grid(table, formats, "Where each comes from (turbine_origins.csv)"),
        ],
    )
