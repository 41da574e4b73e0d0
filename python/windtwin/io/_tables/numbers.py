"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windtwin._types import Floats
from windtwin.io._tables.layout import MISSING

# What loggers write in place of a missing value.
_SENTINELS = (-9999.0, -99999.0, -999999.0)
_HIGHEST_SENTINEL = max(_SENTINELS)

QUOTED_CHARACTERS = 40  # of a faulty cell, in a message

_PLAIN_NUMBER = r"^[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$"
_FORTRAN_EXPONENT = r"(\d)[dD]([-+]?\d)"
# The whole part, the last point or comma, the digits after it, and the exponent.
_MARKED_NUMBER = re.compile(r"[-+−]?([\d.,' \xa0\u202f]*)([.,])(\d+)([eEdD][-+]?\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}")


class CellError(Exception):
    """A cell that cannot be read; the table that holds it knows its place."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def _proven_mark(cell: str) -> str | None:
    """The decimal mark of a cell, unless it could as well part thousands, as in 1,234."""
    match = _MARKED_NUMBER.fullmatch(cell)
    if not match:
        return None
    whole, mark, fraction, exponent = match.groups()
    if mark in whole:
        return None
    if len(fraction) == 3 and not exponent and _THOUSANDS.fullmatch(whole):
        return None
    return mark


def decimal_mark(rows: Iterable[list[str]], delimiter: str) -> str | None:
    """The point or the comma, as most cells prove it, or None if the cells leave it open."""
    marks: list[str | None] = []
    for cells in rows:
        marks.extend(map(_proven_mark, cells))
    points = marks.count(".")
    commas = marks.count(",")
    if commas > points:
        return ","
    if points or delimiter == ",":
        return "."
    return None


def trimmed(cells: pa.Array) -> pa.Array:
    """Text without the blanks and quotes around it, and null where it stands for a missing value."""
    text = pc.utf8_trim(cells, " \t\xa0\"'")
    missing = pc.is_in(pc.utf8_lower(text), pa.array(MISSING, text.type))
    return pc.if_else(missing, None, text)


def any_true(flags: pa.Array) -> bool:
    return bool(pc.any(flags).as_py())


def to_numbers(cells: pa.Array, decimal: str | None) -> Floats:
    """The cells as floats, with NaN for what is missing."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    kind = cells.type
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        cells = _parse(cells, decimal)
    elif pa.types.is_temporal(kind) or pa.types.is_nested(kind) or pa.types.is_binary(kind):
        raise CellError(0, f"it holds {kind} values, not numbers")
    if not pa.types.is_floating(cells.type):
        cells = cells.cast(pa.float64(), safe=False)
    values = np.array(cells.to_numpy(zero_copy_only=False), dtype=float)
    if not _surely_clean(values):
        values[np.isinf(values) | np.isin(values, _SENTINELS)] = np.nan
    return values


def _surely_clean(values: Floats) -> bool:
    """Whether the extremes rule out sentinels and infinities, which saves the search for them."""
    if values.size == 0:
        return True
    return bool(values.min() > _HIGHEST_SENTINEL and values.max() < np.inf)


def _parse(cells: pa.Array, decimal: str | None) -> pa.Array:
    """Floats where the cells are plain already, and otherwise text in the spelling that Arrow can cast."""
    if decimal != ",":
        empty = pc.equal(cells, "")
        try:
            return pc.if_else(empty, None, cells).cast(pa.float64())
        except pa.ArrowInvalid:
            pass
    text = trimmed(cells)
    text = pc.replace_substring(text, "−", "-")
    text = pc.replace_substring_regex(text, _FORTRAN_EXPONENT, r"\1e\2")
    if decimal is None:
        _refuse(cells, pc.match_substring(text, ","), "its comma may be a decimal mark or part thousands")
    else:
        text = _without_thousands_separators(text, decimal)
    if decimal == ",":
        _refuse(cells, pc.match_substring(text, "."), "the file's decimal mark is the comma")
        text = pc.replace_substring(text, ",", ".")
    is_number = pc.match_substring_regex(text, _PLAIN_NUMBER)
    _refuse(cells, pc.invert(is_number), "it is no number")
    return text


def _without_thousands_separators(text: pa.Array, decimal: str) -> pa.Array:
    """Separators are dropped only from cells whose digits they part in proper groups of three."""
    other_mark = "," if decimal == "." else "."
    separator = rf"[{other_mark}' \x{{a0}}\x{{202f}}]"
    in_groups = rf"^[-+]?[1-9]\d{{0,2}}(?:{separator}\d{{3}})+(?:[{decimal}]\d*)?$"
    grouped = pc.match_substring_regex(text, in_groups)
    if not any_true(grouped):
        return text
    joined = pc.replace_substring_regex(text, separator, "")
    return pc.if_else(grouped, joined, text)


def _refuse(cells: pa.Array, faulty: pa.Array, cause: str) -> None:
    """Refuse the first of the faulty cells, if there is one."""
    row = pc.index(faulty, True).as_py()
    if row >= 0:
        cell = cells[row].as_py()
        raise CellError(row, f"cannot read '{cell[:QUOTED_CHARACTERS]}': {cause}")
