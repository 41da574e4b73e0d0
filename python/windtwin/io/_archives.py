"""Files that may be packed with gzip or zip, which their first bytes tell."""

from __future__ import annotations

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from windtwin._errors import InputError

_GZIP_MARK = b"\x1f\x8b"
_ZIP_MARK = b"PK\x03\x04"


def _only_file(archive: zipfile.ZipFile) -> str:
    """The name of an archive's one file. Folders, and the attributes that macOS adds, do not count."""
    names = []
    for name in archive.namelist():
        if not name.endswith("/") and not name.startswith("__MACOSX"):
            names.append(name)
    if len(names) != 1:
        raise InputError(f"the archive holds {len(names)} files; unpack it and name the tables")
    return names[0]


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file's bytes, unpacked if it is a gzip file or a zip archive of one file."""
    with ExitStack() as stack:
        stream: IO[bytes] = stack.enter_context(path.open("rb"))
        mark = stream.read(len(_ZIP_MARK))
        stream.seek(0)
        try:
            if mark.startswith(_GZIP_MARK):
                unpacked = stack.enter_context(gzip.GzipFile(fileobj=stream))
                stream = cast(IO[bytes], unpacked)
            elif mark == _ZIP_MARK:
                archive = stack.enter_context(zipfile.ZipFile(stream))
                stream = stack.enter_context(archive.open(_only_file(archive)))
            yield stream
        except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile) as error:
            raise InputError(f"the archive is damaged or cut off ({error})") from None
