"""The longest sheet of an Excel workbook."""

from __future__ import annotations

import datetime
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook

from windtwin._errors import InputError, warn
from windtwin.io._tables.layout import find_layout, is_filler
from windtwin.io._tables.numbers import decimal_mark

_MOST_BYTES, _MOST_CELLS = 1 << 30, 30_000_000


def _text(cell: object) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ")
    if isinstance(cell, datetime.date):
        return f"{cell} 00:00:00"
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return " ".join(str(cell).replace('"', "'").split())


def _check_size(path: Path) -> None:
    """The reader holds each sheet as a full grid, and would end the process on one stray cell far out."""
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_BYTES:
            raise InputError(f"it unpacks to more than {_MOST_BYTES >> 20} MB; save it as CSV")
        for name in archive.namelist():
            cells = (
                re.findall(rb"""\br=["']([A-Za-z]{0,7})(\d{1,12})["']""", archive.read(name))
                if name.endswith(".xml")
                else []
            )
            if cells:
                letters = max(
                    {column.upper() for column, _ in cells}, key=lambda column: (len(column), column)
                )
                width = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters)))
                if width * (height := max(int(row) for _, row in cells)) > _MOST_CELLS:
                    raise InputError(
                        f"a sheet reaches to {letters.decode()}{height}, over {_MOST_CELLS:,} cells; save it as CSV"
                    )


class Workbook:
    rows = 0

    def __init__(self, path: Path) -> None:
        try:
            _check_size(path)
            with CalamineWorkbook.from_path(path) as book:
                sheets = [
                    sheet for name in book.sheet_names if (sheet := book.get_sheet_by_name(name)).height > 1
                ]
                if not sheets:
                    raise InputError("it holds no rows of numbers")
                sheet = max(sheets, key=lambda each: each.height)
                rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        except (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            NotImplementedError,
            RuntimeError,
        ) as error:
            raise InputError(f"it is no whole Excel workbook ({error})") from None
        if len(sheets) > 1:
            warn(f"{path}: of its {len(sheets)} sheets, only the longest, '{sheet.name}', is read.")
        layout = find_layout(["sep=\t", *("\t".join(row) for row in rows[:300])])
        self.names, self.units, self.is_numeric = layout.names, layout.units, layout.is_numeric
        self.decimal = decimal_mark((cell for row in layout.sample for cell in row), ",")
        numbered = list(enumerate(rows, start=1))[layout.first_row - 1 :]
        self._rows = [(number, row) for number, row in numbered if not is_filler("\t".join(row))]

    def place(self, row: int) -> str:
        return f"row {self._rows[row][0]}"

    def read(self, fields: list[int]) -> Iterator[list[pa.Array]]:
        yield [pa.array([row[k] for _, row in self._rows], pa.string()) for k in fields]
