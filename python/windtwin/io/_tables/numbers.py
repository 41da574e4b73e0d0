"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windtwin._types import Floats
from windtwin.io._tables.layout import MISSING

_SENTINELS = (-9999.0, -99999.0, -999999.0)
_NUMBER = r"^[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$"


class CellError(Exception):
    """A cell that cannot be read; the table that holds it knows its place."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """ "." or ",", as the cells prove it, or None if a comma in them could as well part thousands."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        match = re.fullmatch(r"[-+−]?([\d.,' \xa0\u202f]*)([.,])(\d+)([eEdD][-+]?\d+)?", cell)
        if match and match[2] not in match[1]:
            whole, mark, fraction, exponent = match.groups()
            votes[mark] += bool(len(fraction) != 3 or exponent or not re.fullmatch(r"[1-9]\d{0,2}", whole))
    if votes["."] or votes[","]:
        return max(votes, key=lambda mark: votes[mark])
    return "." if delimiter == "," else None


def to_numbers(cells: pa.Array, decimal: str | None) -> Floats:
    """The cells as floats, with NaN for what is missing."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type):
        cells = _parse(cells, decimal)
    elif pa.types.is_temporal(cells.type) or pa.types.is_nested(cells.type) or pa.types.is_binary(cells.type):
        raise CellError(0, f"it holds {cells.type} values, not numbers")
    if not pa.types.is_floating(cells.type):
        cells = cells.cast(pa.float64(), safe=False)
    values = np.array(cells.to_numpy(zero_copy_only=False), dtype=float)
    if values.size and not -9999 < values.min() <= values.max() < np.inf:
        values[np.isinf(values) | np.isin(values, _SENTINELS)] = np.nan
    return values


def _parse(cells: pa.Array, decimal: str | None) -> pa.Array:
    if decimal != ",":
        try:
            return pc.if_else(pc.equal(cells, ""), None, cells).cast(pa.float64())
        except pa.ArrowInvalid:
            pass
    text = pc.utf8_trim(cells, " \t\xa0\"'")
    text = pc.if_else(pc.is_in(pc.utf8_lower(text), pa.array(MISSING, text.type)), None, text)
    text = pc.replace_substring_regex(pc.replace_substring(text, "−", "-"), r"(\d)[dD]([-+]?\d)", r"\1e\2")
    if decimal is None:
        _refuse(cells, pc.match_substring(text, ","), "its comma may be a decimal mark or part thousands")
    else:
        mark, other = (r"\.", ",") if decimal == "." else (",", r"\.")
        separators = rf"[{other}' \x{{a0}}\x{{202f}}]"
        grouped = pc.match_substring_regex(
            text, rf"^[-+]?[1-9]\d{{0,2}}(?:{separators}\d{{3}})+(?:{mark}\d*)?$"
        )
        if pc.any(grouped).as_py():
            text = pc.if_else(grouped, pc.replace_substring_regex(text, separators, ""), text)
        if decimal == ",":
            _refuse(cells, pc.match_substring(text, "."), "the file's decimal mark is the comma")
            text = pc.replace_substring(text, ",", ".")
    _refuse(cells, pc.invert(pc.match_substring_regex(text, _NUMBER)), "it is no number")
    return text


def _refuse(cells: pa.Array, bad: pa.Array, cause: str) -> None:
    if (row := pc.index(bad, True).as_py()) >= 0:
        raise CellError(row, f"cannot read '{cells[row].as_py()[:40]}': {cause}")
