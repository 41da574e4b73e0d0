"""The report on the deck."""

from __future__ import annotations

from windtwin._pipeline.report.parts import Chapter, grid
from windtwin._pipeline.stage import Context
from windtwin._words import counted

_FORMATS = {"value": "|Value", "origin": "|Origin", "basis": "|Basis"}


def chapter(context: Context) -> Chapter:
    deck = context.json("deck.json")
    origins = context.table("deck_origins.csv")
    text = f"The turbine is written as a deck for OpenFAST {deck['openfast_version']}: deck/{deck['main']}."
    assumed = int((origins["origin"] == "assumed").sum())
    if assumed:
        text += f" It rests on {counted(assumed, 'assumption')}, which the table names."
    table = grid(origins, _FORMATS, "Where its values come from (deck_origins.csv)", folded=True)
    return Chapter("Deck", [], [text, table])
