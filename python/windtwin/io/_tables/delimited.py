"""Delimited text, plain or compressed, read a block at a time and only in the columns asked for."""

from __future__ import annotations

import gzip
import io
import itertools
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from windtwin._errors import InputError
from windtwin._text import encoding_of
from windtwin.io._tables.layout import ERROR_CELL, SPACES, find_layout, is_filler, split
from windtwin.io._tables.numbers import decimal_mark

_BLOCK = 8 << 20  # characters
_LONGEST_LINE = 1 << 20


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file's bytes, unpacked if it is a gzip file or a zip archive of one file."""
    with ExitStack() as stack:
        stream: IO[bytes] = stack.enter_context(path.open("rb"))
        magic = stream.read(4)
        stream.seek(0)
        try:
            if magic.startswith(b"\x1f\x8b"):
                stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
            elif magic == b"PK\x03\x04":
                archive = stack.enter_context(zipfile.ZipFile(stream))
                names = [
                    n for n in archive.namelist() if not n.endswith("/") and not n.startswith("__MACOSX")
                ]
                if len(names) != 1:
                    raise InputError(f"the archive holds {len(names)} files; unpack it and name the tables")
                stream = stack.enter_context(archive.open(names[0]))
            yield stream
        except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile) as error:
            raise InputError(f"the archive is damaged or cut off ({error})") from None


class Delimited:
    def __init__(self, path: Path) -> None:
        self._path = path
        with open_bytes(path) as stream:
            head = stream.read(1 << 18)
        self._encoding = encoding_of(head)
        with self._open() as text:
            lines = [
                line.rstrip("\n")
                for line in itertools.islice(iter(lambda: text.readline(_LONGEST_LINE), ""), 300)
            ]
        if any("\0" in line or len(line) >= _LONGEST_LINE for line in lines):
            raise InputError("it is no text table")
        self._layout, self.rows = find_layout(lines), 0
        self.is_toa5 = lines[0].lstrip('"').startswith("TOA5")
        self.names, self.units = self._layout.names, self._layout.units
        self.is_numeric = self._layout.is_numeric
        self.decimal = decimal_mark(
            itertools.chain.from_iterable(self._layout.sample), self._layout.delimiter
        )

    @contextmanager
    def _open(self) -> Iterator[io.TextIOWrapper]:
        with open_bytes(self._path) as stream:
            yield io.TextIOWrapper(stream, self._encoding, errors="replace")

    def _rows(self) -> Iterator[tuple[int, str]]:
        with self._open() as text:
            for number, line in itertools.islice(enumerate(text, start=1), self._layout.first_row, None):
                if not is_filler(line):
                    yield number, line.rstrip("\n")

    def place(self, row: int) -> str:
        return f"line {next(itertools.islice(self._rows(), row, None), ('?', ''))[0]}"

    def read(self, fields: list[int]) -> Iterator[list[pa.Array]]:
        """Blocks of the fields' cells, as text."""
        names = [str(k) for k in range(len(self.names))]
        wanted = sorted(set(fields))
        delimiter = "\t" if self._layout.delimiter == SPACES else self._layout.delimiter
        options = {
            "read_options": csv.ReadOptions(column_names=names, block_size=2 * _LONGEST_LINE),
            "parse_options": csv.ParseOptions(delimiter=delimiter),
            "convert_options": csv.ConvertOptions(
                include_columns=[names[k] for k in wanted], column_types=dict.fromkeys(names, pa.string())
            ),
        }
        with self._open() as text:
            for _ in range(self._layout.first_row):
                text.readline()
            while block := text.read(_BLOCK):
                if not (data := self._tidy(block + text.readline(_LONGEST_LINE))):
                    continue
                try:
                    table = csv.read_csv(pa.BufferReader(data), **options)
                except pa.ArrowInvalid as error:
                    raise self._ragged(error) from None
                yield [table[names[k]].combine_chunks() for k in fields]

    def _tidy(self, block: str) -> bytes:
        """The block without comments and empty rows, and with runs of blanks as tabs if they part the cells."""
        lines = pc.split_pattern(pa.scalar(block), "\n").values
        filler = pc.match_substring_regex(lines, r'^(?:[ \t"]*#|[ \t,;|"\x{a0}\x1a]*$)')
        if "#" in block:
            filler = pc.and_not(filler, pc.match_substring_regex(lines, f"^{ERROR_CELL}"))
        lines = lines.filter(pc.invert(filler))
        if self._layout.delimiter == SPACES:
            lines = pc.replace_substring_regex(pc.utf8_trim_whitespace(lines), r'("[^"]*"|\S+)\s+', "\\1\t")
        joined = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0]
        return bytes(joined.as_buffer()) + b"\n" if len(lines) else b""

    def _ragged(self, error: Exception) -> InputError:
        for number, line in self._rows():
            if (count := len(split(line, self._layout.delimiter))) != len(self.names):
                return InputError(
                    f"line {number}: it has {count} cells where the table has {len(self.names)}"
                )
        return InputError(f"it is no regular table ({error})")
