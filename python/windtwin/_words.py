"""Wording that messages and the report share."""

from __future__ import annotations


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun: "1 entry", "3 entries". By default the plural adds an s."""
    if count == 1:
        return f"1 {singular}"
    return f"{count} {plural or singular + 's'}"
