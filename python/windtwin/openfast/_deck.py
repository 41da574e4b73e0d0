"""A deck as text. Edits touch only the values asked for, so whatever else its files hold is kept."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from windtwin._errors import InputError
from windtwin._text import read_text
from windtwin._types import FilePath

_FIRST_VALUE = re.compile(r"""^([ \t]*@?)("[^"\n]+"|'[^'\n]+'|[^\s"'!]+\.\w+)(?=\s|$)(.*)""", re.MULTILINE)
_NOT_TEXT = (".so", ".dll", ".dylib", ".bts", ".wnd", ".bin")
_MODULES = {"ElastoDyn": "EDFile", "AeroDyn": "AeroFile", "ServoDyn": "ServoFile", "InflowWind": "InflowFile"}


def _line_of(key: str) -> re.Pattern[str]:
    spelt = re.escape(key).replace(r"\(", r"\(?").replace(r"\)", r"\)?")  # BldFile(1) is also BldFile1
    value = r"""("[^"\n]*"|[^\s"!]\S*(?:[ \t]+[-+.\d]\S*)*)"""
    return re.compile(rf"^([ \t]*){value}([ \t]+!?[ \t]*{spelt})(?=\s|$)", re.MULTILINE | re.IGNORECASE)


def _spelt(value: object) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, Iterable):
        return " ".join(map(_spelt, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Deck:
    """Files by name, all in one folder. A module is "main", "ElastoDyn", "AeroDyn", "ServoDyn", "InflowWind" or a file's name."""

    files: Mapping[str, str]
    main: str

    @classmethod
    def load(cls, path: FilePath, seen: list[Path] | None = None) -> Deck:
        """The `.fst` file and every text file that it leads to. Libraries and wind files stay where they are."""
        names: dict[Path, str] = {}
        files: dict[str, str] = {}

        def take(source: Path) -> str:
            if source not in names:
                taken = {name.lower() for name in names.values()}
                names[source] = (
                    source.name if source.name.lower() not in taken else f"{len(names)}_{source.name}"
                )
                files[names[source]] = _FIRST_VALUE.sub(lambda line: follow(source, line), read_text(source))
            return names[source]

        def follow(source: Path, line: re.Match[str]) -> str:
            stated = line[2].strip("\"'").replace("\\", "/")
            if len(stated) > 250 or re.fullmatch(r"[-+.\deE]+", stated):
                return line[0]
            target = (source.parent / stated).resolve()
            if "PotFile" in line[3] or (target.is_file() and target.suffix.lower() in _NOT_TEXT):
                return f'{line[1]}"{target.as_posix()}"{line[3]}'
            return (
                line[0]
                if not target.is_file() or take(target) == stated
                else f'{line[1]}"{take(target)}"{line[3]}'
            )

        main = take(Path(path).resolve())
        if seen is not None:
            seen += names
        return cls(files, main)

    def save(self, folder: FilePath) -> Path:
        """Write its files, and give the path of the main one."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, text in self.files.items():
            (Path(folder) / name).write_text(text, encoding="utf-8")
        return Path(folder) / self.main

    def changed(self, **changes: float) -> Deck:
        """With the changes of `Turbine.changed`, but for the wind's scale."""
        from windtwin.openfast._cases import changed

        return changed(self, changes)

    def name(self, module: str) -> str:
        name = (
            self.main
            if module == "main"
            else self.get("main", _MODULES[module])
            if module in _MODULES
            else module
        )
        if name not in self.files:
            raise InputError(f"{self.main}: the deck lacks its file '{name}' ({module})")
        return name

    def has(self, module: str, key: str) -> bool:
        return bool(_line_of(key).search(self.files[self.name(module)]))

    def get(self, module: str, key: str) -> str:
        if not (line := _line_of(key).search(self.files[self.name(module)])):
            raise InputError(f"{self.name(module)}: the key {key} is missing")
        return line[2].strip('"')

    def edit(self, module: str, change: Callable[[str], str]) -> Deck:
        name = self.name(module)
        return Deck({**self.files, name: change(self.files[name])}, self.main)

    def set(self, module: str, values: Mapping[str, object]) -> Deck:
        """A copy with these values. A key that the file lacks is an error."""

        def change(text: str) -> str:
            for key, value in values.items():
                if isinstance(value, str) and re.search(r'["\n]', value):
                    raise InputError(f"OpenFAST cannot take the name {value!r}")
                if not (line := _line_of(key).search(text)):
                    raise InputError(f"{self.name(module)}: the key {key} is missing")
                text = text[: line.start(2)] + _spelt(value) + text[line.end(2) :]
            return text

        return self.edit(module, change)

    def with_channels(self, module: str, channels: Iterable[str]) -> Deck:
        def change(text: str) -> str:
            if not (head := re.search(r"^\s*OutList\b.*\n", text, re.MULTILINE)):
                raise InputError(f"{self.name(module)}: it has no OutList")
            listed = {name.lower() for name in _listed(text)}
            added = "".join(f'"{name}"\n' for name in channels if name.lower() not in listed)
            return text[: head.end()] + added + text[head.end() :]

        return self.edit(module, change)

    def channels(self) -> list[str]:
        """What the four main modules are asked to write."""
        return [name for module in _MODULES for name in _listed(self.files[self.name(module)])]

    @property
    def version(self) -> int:
        """The major version of OpenFAST whose keys it has."""
        return 5 if self.has("main", "ModCoupling") else 4 if self.has("main", "CompSeaSt") else 3


def _listed(text: str) -> list[str]:
    block = re.search(r"^\s*OutList\b.*\n((?:.*\n)*?)\s*\"?END", text, re.MULTILINE)
    entries = re.findall(r'^\s*(?:"([^"]*)"|([A-Za-z]\w*))', block[1] if block else "", re.MULTILINE)
    return [name for entry in entries for name in re.split(r"[\s,;]+", "".join(entry)) if name]
