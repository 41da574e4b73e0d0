"""The report on the deck."""

from __future__ import annotations

from windtwin._pipeline.report.parts import Chapter, grid
from windtwin._pipeline.stage import Context


def chapter(context: Context) -> Chapter:
    formats = {"value": "|Value", "origin": "|Origin", "basis": "|Basis"}
    text = f"The OpenFAST deck is deck/{context.json('deck.json')['main']}."
    return Chapter(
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
