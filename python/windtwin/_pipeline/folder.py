"""The output folder: files written whole or not at all, and a manifest of what made them."""

from __future__ import annotations

import functools
import hashlib
import itertools
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from windtwin import __version__
from windtwin._errors import InputError, concerning
from windtwin._pipeline.stage import Outputs

FORMAT = 1
MANIFEST = "manifest.json"
_PART = ".windtwin-part"


def digest(path: Path) -> str:
    with concerning(path), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.input_digest = functools.cache(digest)  # several stages read one file
        self.protected: set[Path] = set()  # resolved paths of inputs
        self._stages: dict[str, dict[str, Any]] = {}
        if path.exists() and not path.is_dir():
            raise InputError(f"{path}: it is a file, and --out needs a folder")
        if not (path / MANIFEST).exists():
            return
        with concerning(path / MANIFEST):
            try:
                manifest = json.loads((path / MANIFEST).read_bytes())
                version = int(manifest["format"])
                if version <= FORMAT:
                    self._stages = {
                        n: {**r, "outputs": dict(r["outputs"])} for n, r in manifest["stages"].items()
                    }
            except (ValueError, KeyError, TypeError, AttributeError):
                raise InputError(
                    "it is no manifest of windtwin's; remove it, or choose another folder"
                ) from None
            if version > FORMAT:
                raise InputError(
                    f"its format {version} is newer than this windtwin's ({FORMAT}); upgrade windtwin"
                )

    def record(self, stage: str) -> dict[str, Any]:
        return self._stages.get(stage, {"outputs": {}})

    def is_current(self, stage: str, basis: Mapping[str, Any]) -> bool:
        """Whether the stage's files were made from `basis` by this version, and are untouched."""
        record = self.record(stage)
        return (
            record.get("version") == __version__
            and all(record.get(key) == value for key, value in basis.items())
            and all(self._holds(name, known) for name, known in record["outputs"].items())
        )

    def _holds(self, name: str, known: str | None) -> bool:
        inside = not PurePosixPath(name).is_absolute() and ".." not in PurePosixPath(name).parts
        return inside and (self.path / name).is_file() and digest(self.path / name) == known

    def store(self, stage: str, outputs: Outputs, record: Mapping[str, Any]) -> list[str]:
        """Replace the stage's files. Returns a note for each file of the user's that had to be moved aside."""
        for name in outputs:
            if (self.path / name).resolve() in self.protected:
                raise InputError(
                    f"{self.path / name}: it is an input, and would be overwritten; choose another --out"
                )
        before, notes = self.record(stage)["outputs"], []
        try:
            # All is on the disk before anything is replaced, and the manifest is replaced last.
            digests = {name: self._write_part(name, content) for name, content in outputs.items()}
            stages = self._stages | {stage: {"version": __version__, **record, "outputs": digests}}
            self._write_part(
                MANIFEST, json.dumps({"format": FORMAT, "version": __version__, "stages": stages}, indent=1)
            )
            for name in [*outputs, MANIFEST]:
                ours = (
                    name == MANIFEST
                    or self._holds(name, before.get(name))
                    or self._holds(name, digests[name])
                )
                if not ours and os.path.lexists(self.path / name):
                    notes.append(self._move_aside(self.path / name))
                (self.path / (name + _PART)).replace(self.path / name)
            for name in before.keys() - outputs.keys():
                if self._holds(name, before[name]) and (self.path / name).resolve() not in self.protected:
                    (self.path / name).unlink()
        except OSError as error:
            raise InputError(
                f"{self.path}: the results cannot be written: {error.strerror or error}"
            ) from None
        finally:
            for name in [*outputs, MANIFEST]:
                if os.path.lexists(part := self.path / (name + _PART)):
                    part.unlink()
        self._stages = stages
        return notes

    def _write_part(self, name: str, content: bytes | str | Iterable[bytes | str]) -> str:
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        hashed = hashlib.sha256()
        with (self.path / (name + _PART)).open("wb") as part:
            for piece in [content] if isinstance(content, bytes | str) else content:
                data = piece.encode(errors="replace") if isinstance(piece, str) else piece
                part.write(data)
                hashed.update(data)
        return hashed.hexdigest()

    @staticmethod
    def _move_aside(path: Path) -> str:
        names = (path.with_name(f"{path.stem}.kept-{n}{path.suffix}") for n in itertools.count(1))
        kept = next(name for name in names if not os.path.lexists(name))
        path.rename(kept)
        return f"{path} is not as windtwin wrote it, so it is kept as {kept.name}."
