"""Following a deck's files through the names that they give each other."""

from __future__ import annotations

import re
from pathlib import Path

from windtwin.openfast._input_file import Source

_NOT_TEXT = (".so", ".dll", ".dylib", ".bts", ".wnd", ".bin")
_LONGEST_NAME = 250  # characters; file systems refuse to look up much longer ones


class Gathering:
    """Collects a file and those that it leads to, under names that fit one folder."""

    def __init__(self) -> None:
        self.names: dict[Path, str] = {}
        self.texts: dict[str, str] = {}

    def take(self, path: Path) -> str:
        """The file's name in the deck."""
        if path not in self.names:
            name = self._free_name(path)
            self.names[path] = name
            file = Source().open(path)
            self.texts[name] = file.with_files_renamed(lambda stated, rest: self._follow(path, stated, rest))
        return self.names[path]

    def _free_name(self, path: Path) -> str:
        taken = {name.lower() for name in self.names.values()}
        if path.name.lower() in taken:
            return f"{len(self.names)}_{path.name}"
        return path.name

    def _follow(self, path: Path, stated: str, rest_of_line: str) -> str | None:
        """What the file at `path` must call the one that it names, or None where the name may stay."""
        is_number = re.fullmatch(r"[-+.\deE]+", stated)
        if is_number or len(stated) > _LONGEST_NAME or "\0" in stated:
            return None
        target = (path.parent / stated).resolve()
        if "PotFile" in rest_of_line:  # HydroDyn's is the common stem of several files
            return target.as_posix()
        if not target.is_file():
            return None
        if target.suffix.lower() in _NOT_TEXT:
            return target.as_posix()
        name = self.take(target)
        return None if name == stated else name
