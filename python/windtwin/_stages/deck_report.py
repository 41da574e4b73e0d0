"""The report on the deck."""

from __future__ import annotations

from windtwin._report.parts import Section, grid
from windtwin._stages.stage import Context


def section(context: Context) -> Section:
    formats = {"value": "|Value", "origin": "|Origin", "basis": "|Basis"}
    text = f"The OpenFAST deck is deck/{context.json('deck.json')['main']}."
    return Section(
        "Deck",
        [],
        [
            text,
            grid(
                context.table("deck_origins.csv"),
                formats,
                "Where its values come from (deck_origins.csv)",
                folded=True,
            ),
        ],
    )
