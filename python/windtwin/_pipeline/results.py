"""An output folder as a notebook sees it: tables by name, with no file names to know."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from windtwin._errors import InputError, concerning, suggestion, warn
from windtwin._pipeline.folder import MANIFEST, Folder
from windtwin._types import FilePath

if TYPE_CHECKING:
    import pandas as pd

    from windtwin.io import Record

# Columns that hold users' names, which stay text even where they look like numbers.
_NAME_COLUMNS = (
    "airfoil",
    "case",
    "channel",
    "column",
    "file",
    "location",
    "model",
    "record",
    "section",
    "sensor",
    "source",
)
# What `writers.cell` puts before text that a spreadsheet would run.
_FORMULA_GUARD = re.compile(r"^'(?=\s*[-=+@])")
_NAMES_SHOWN = 8  # for each stage, in a repr


def _as_given(cell: str) -> str:
    return _FORMULA_GUARD.sub("", cell)


def read_result(path: Path, text: Iterable[str] = ()) -> pd.DataFrame:
    """A stage's CSV file. The columns in `text` hold users' names, and come back as those were."""
    import pandas as pd

    converters = dict.fromkeys(text, _as_given)
    return pd.read_csv(path, keep_default_na=False, na_values=[""], converters=converters)


class Results:
    """The results in an output folder. `results.life` and `results["life"]` both give the table of that name.

    Printing it lists what each stage made. A table is read when it is asked for, and is warned of if it was
    edited since, or if a stage that it rests on has run again.

    Args:
        folder: The folder that `run` or the command line wrote.

    Attributes:
        folder: The same, as a path.

    Raises:
        InputError: If it is no output folder, or one of a newer format.
    """

    def __init__(self, folder: FilePath) -> None:
        self.folder = Path(folder)
        self._manifest = Folder(self.folder)
        if not self._manifest.stages:
            raise InputError(
                f"{self.folder}: it has no {MANIFEST} that lists results; run a stage into it first"
            )

    @property
    def tables(self) -> list[str]:
        """The names of the tables."""
        return list(self._files(".csv"))

    @property
    def warnings(self) -> dict[str, list[str]]:
        """The assumptions and warnings of each stage that had any."""
        by_stage = {stage: self._manifest.record(stage).get("warnings") for stage in self._manifest.stages}
        return {stage: list(notes) for stage, notes in by_stage.items() if notes}

    def __getitem__(self, name: str) -> pd.DataFrame:
        """One table.

        Args:
            name: One of `tables`, such as "life" or "load_set".

        Returns:
            The table. Each column's name ends in its unit, and a `time` column is in UTC.

        Raises:
            InputError: If there is none of that name.
        """
        import pandas as pd

        path = self._checked(name, ".csv", "table")
        with concerning(path):
            table = read_result(path, _NAME_COLUMNS)
        for column in table.columns:
            if table[column].dtype.kind == "O" and column not in _NAME_COLUMNS:
                table[column] = table[column].replace(_FORMULA_GUARD, "", regex=True)
        if "time" in table and table["time"].dtype.kind == "O":
            table["time"] = pd.to_datetime(table["time"], utc=True, format="ISO8601")
        return table.rename(columns=_as_given)

    def summary(self, name: str) -> Any:
        """A stage's findings that are no table, such as the controller's set points.

        Args:
            name: Such as "controller", "calibration" or "life".

        Returns:
            A dictionary, whose keys end in their units.

        Raises:
            InputError: If there is none of that name.
        """
        path = self._checked(name, ".json", "summary")
        with concerning(path):
            return json.loads(path.read_text(encoding="utf-8"))

    def series(self, name: str) -> Record:
        """A simulation's channels against time.

        Args:
            name: The case's name.

        Returns:
            The channels, with OpenFAST's names and units.

        Raises:
            InputError: If there is none of that name.
        """
        from windtwin.io import read_record

        return read_record(self._checked(name, ".outb", "series"))

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(f"there is no table '{name}'; {suggestion(name, self.tables)}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self.tables)]

    def __repr__(self) -> str:
        lines = [f"Results in {self.folder}"]
        for heading, suffix in (("tables", ".csv"), ("summaries", ".json"), ("series", ".outb")):
            lines += _listing(heading, self._files(suffix))
        return "\n".join(lines)

    def _files(self, suffix: str) -> dict[str, tuple[str, str]]:
        """Each such file's stage and path, by its stem. Where stems clash, those in subfolders keep the folder."""
        found = [
            (stage, PurePosixPath(file))
            for stage in self._manifest.stages
            for file in self._manifest.record(stage)["outputs"]
            if file.endswith(suffix)
        ]
        files: dict[str, tuple[str, str]] = {}
        for stage, path in sorted(found, key=lambda each: len(each[1].parts)):
            name = str(path.with_suffix("")) if path.stem in files else path.stem
            files[name] = (stage, str(path))
        return files

    def _checked(self, name: str, suffix: str, kind: str) -> Path:
        files = self._files(suffix)
        if name not in files:
            hint = suggestion(name, files) if files else "the folder has none"
            raise InputError(f"{self.folder}: there is no {kind} '{name}'; {hint}")
        stage, file = files[name]
        path = self.folder / file
        if not path.is_file():
            raise InputError(f"{path}: it is gone; run the stage '{stage}' again")
        if not self._manifest.is_untouched(stage, file):
            warn(f"{path} is not as windtwin wrote it.")
        if changed := self._manifest.changed_since(stage):
            warn(f"{path} is out of date: the stage '{changed}' has changed since. Run '{stage}' again.")
        return path


def _listing(heading: str, files: Mapping[str, tuple[str, str]]) -> list[str]:
    by_stage: dict[str, list[str]] = {}
    for name, (stage, _) in files.items():
        by_stage.setdefault(stage, []).append(name)
    lines = [f"{heading}:"] if files else []
    for stage, names in by_stage.items():
        shown = ", ".join(names[:_NAMES_SHOWN])
        if len(names) > _NAMES_SHOWN:
            shown += f" and {len(names) - _NAMES_SHOWN} more"
        lines.append(f"  {stage:<12} {shown}")
    return lines


def open_results(folder: FilePath) -> Results:
    """Open an output folder, to read its results as tables.

    Args:
        folder: The folder that `run` returned, or that was given to `--out`.

    Returns:
        The results. Print them to see what there is.

    Raises:
        InputError: If it is no output folder, or one of a newer format.
    """
    return Results(folder)
