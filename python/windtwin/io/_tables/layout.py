"""Where the header, the units and the data of a delimited text file are."""

from __future__ import annotations

import csv
import re
from collections import Counter
from dataclasses import dataclass

from windtwin._errors import InputError

SPACES = " "  # as a delimiter: any run of blanks
MISSING = frozenset(
    {
        "",
        "nan",
        "na",
        "n/a",
        "#n/a",
        "\\n",
        "null",
        "none",
        "-",
        "--",
        "inf",
        "-inf",
        "+inf",
        "#value!",
        "#div/0!",
        "#ref!",
        "#num!",
        "#null!",
        "#name?",
    }
)
ERROR_CELL = (
    r'[ \t"]*#(?:N/A|VALUE!|DIV/0!|REF!|NUM!|NULL!|NAME\?)'  # a spreadsheet's, which starts no comment
)
_COMMENT = re.compile(rf'(?!{ERROR_CELL})[ \t"]*#')
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_NUMBER = re.compile(r"(?!\d+\.\d+\.\d\d\b)[-+−]?[.,]?\d[\d.,' \xa0\u202f]*(?:[eEdD][-+]?\d+)?")
_VALUE = re.compile(r"[-+−]?[.,]?\d[\d.,:/\-+ \xa0\u202f'TZeEdD]*(?:\s?(?:[AaPp][Mm]|UTC|GMT))?")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    names: list[str]  # one a field; a file without a header has "1", "2", …
    units: list[str]
    first_row: int  # the lines before the data
    sample: list[list[str]]

    def is_numeric(self, field: int) -> bool:
        cells = [row[field] for row in self.sample if row[field].lower() not in MISSING]
        return 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) >= len(cells)


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    try:
        return [
            cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        ]
    except csv.Error:
        return []


def is_filler(line: str) -> bool:
    """A comment, or a row with nothing in it."""
    return bool(_COMMENT.match(line)) or not line.strip(' \t,;|"\xa0\x1a\r\n')


def _values_in(cells: list[str]) -> int:
    return sum(bool(_VALUE.fullmatch(cell)) for cell in cells)


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    return bool(filled) and 4 * _values_in(filled) >= len(filled)


def _under(lines: list[str], delimiter: str) -> tuple[tuple[int, ...], Layout] | None:
    """The layout if `delimiter` parts the cells, and how well that explains the lines."""
    rows = [[] if is_filler(line) else split(line, delimiter) for line in lines]
    widths = Counter(len(cells) for cells in rows if _is_data(cells))
    if not widths:
        return None
    width, agreeing = max(widths.items(), key=lambda item: (item[1], item[0]))
    body = [k for k, cells in enumerate(rows) if len(cells) == width and _is_data(cells)]
    typical = sorted(_values_in(rows[k]) for k in body)[len(body) // 2]

    def names_in(k: int) -> list[str]:
        cells = split(lines[k].lstrip("# "), delimiter)
        while len(cells) > width and not cells[-1]:
            cells.pop()
        padded = len(cells) == width - 1 and not any(rows[j][-1] for j in body)  # rows end in a delimiter
        return [*cells, ""] if padded else cells

    # A title or a row of logger settings may hold numbers too, but fewer than the data does.
    first = next(k for k in body if 2 * _values_in(rows[k]) > typical)
    above = [k for k in range(first) if len(names_in(k)) == width and any(names_in(k))]
    above = [k for k in above if not _is_data(names_in(k)) and "TOA5" not in lines[k][:6]]
    plain = [k for k in above if not is_filler(lines[k])]
    above = plain or above[-1:]
    names, units = [str(k + 1) for k in range(width)], [""] * width
    if above:
        # Names are the fullest row with the fewest repeats; units, if any, come right under them.
        distinct = {k: len(set(filter(None, names_in(k)))) for k in above}
        header = next(k for k in above[-3:] if distinct[k] >= 0.8 * max(distinct[j] for j in above[-3:]))
        names = names_in(header)
        below = [k for k in above if k > header]
        units = [cell.strip("()[] ") for cell in names_in(below[0])] if below else units
        # Rows of another width between the header and the first regular row are faulty data, not notes.
        first = next(k for k in range(above[-1] + 1, first + 1) if _values_in(rows[k]))
    layout = Layout(delimiter, names, units, first, [rows[k] for k in body])
    steady = 10 * agreeing >= 8 * sum(widths.values()) or 1 < agreeing == sum(widths.values()) - 1
    return (steady, bool(above) and width > 1, width > 1 and delimiter in "\t;", bool(above), typical), layout


def find_layout(lines: list[str]) -> Layout:
    """The layout of a file that begins with `lines`."""
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?\s*', lines[0])):
        delimiters: tuple[str, ...] = (stated[1],)
        lines = ["", *lines[1:]]
    else:
        delimiters = _DELIMITERS
    found = [fit for delimiter in delimiters if (fit := _under(lines, delimiter))]
    if not found:
        raise InputError("it holds no rows of numbers")
    return max(found, key=lambda fit: fit[0])[1]
