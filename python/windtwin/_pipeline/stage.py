"""What a stage is, and what it is given."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from windtwin._pipeline.folder import Outputs
from windtwin._pipeline.project import Project
from windtwin._pipeline.results import read_result
from windtwin._progress import Progress

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Context", "InRun", "Outputs", "Stage"]

_T = TypeVar("_T")
InRun = Literal["always", "if it can", "never"]  # one that another stage needs runs in any case


@dataclass
class Context:
    """One run of one project, as its stages see it."""

    project: Project
    out: Path
    progress: Progress
    threads: int = 0
    scheduler: str | None = None  # a Dask scheduler's address
    options: Mapping[str, str] = field(default_factory=dict)  # a command's own, such as its method
    done: dict[str, list[str]] = field(default_factory=dict)  # this run's stages, with their warnings
    left_out: dict[str, str] = field(default_factory=dict)  # stages that were tried and failed, with why
    basis: str = ""  # all that the present stage's result is taken to depend on
    _shared: dict[object, object] = field(default_factory=dict)

    def once(self, load: Callable[[Context], _T]) -> _T:
        """What `load` gives, computed once a run."""
        if load not in self._shared:
            self._shared[load] = load(self)
        return cast(_T, self._shared[load])

    def table(self, name: str, *, text: Iterable[str] = ()) -> pd.DataFrame:
        """An earlier stage's CSV file. The columns in `text` hold users' names, and come back as those were."""
        return read_result(self.out / name, text)

    def json(self, name: str) -> Any:
        """An earlier stage's JSON file."""
        return json.loads((self.out / name).read_text(encoding="utf-8"))


def _nothing(_: Context) -> tuple[()]:
    return ()


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A result is reused while its sections, options, input files and the stages that it needs are unchanged.

    Attributes:
        lacks: What the project lacks for this stage, in words, or None.
        compute: The contents of its files. The runner writes them.
        sections: Those of the project file that it reads.
        options: The command's own options that it reads.
        inputs: The files that it reads.
        needs: The stages that must run before it.
        wants: Stages that it uses, but can do without if they fail.
        in_run: Whether `run` takes it up.
        check: Reads its inputs for `windtwin check`, and says what they hold.
        environment: What else on this machine the result depends on, such as another program's version.
    """

    lacks: Callable[[Project], str | None]
    compute: Callable[[Context], Outputs]
    sections: tuple[str, ...]
    options: tuple[str, ...] = ()
    inputs: Callable[[Context], Iterable[Path]] = _nothing
    needs: Callable[[Context], Iterable[str]] = _nothing
    wants: Callable[[Context], Iterable[str]] = _nothing
    in_run: Callable[[Project], InRun] = lambda _: "always"
    check: Callable[[Context], Iterable[str]] = _nothing
    environment: Callable[[Context], Iterable[str]] = _nothing
