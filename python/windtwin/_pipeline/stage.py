"""What a stage is, and what it is given."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from windtwin._pipeline.project import Project
from windtwin._progress import Progress

if TYPE_CHECKING:
    import pandas as pd

_T = TypeVar("_T")
# Contents by path within the output folder. Those that come in pieces are drawn in turn as they are written.
Outputs = Mapping[str, bytes | str | Iterable[bytes | str]]
InRun = Literal["always", "if it can", "never"]  # one that another stage needs runs in any case


@dataclass
class Context:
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
        import pandas as pd

        converters = dict.fromkeys(text, lambda cell: re.sub(r"^'(?=\s*[-=+@])", "", cell))
        return pd.read_csv(self.out / name, keep_default_na=False, na_values=[""], converters=converters)

    def json(self, name: str) -> Any:
        return json.loads((self.out / name).read_text(encoding="utf-8"))


def _nothing(_: Context) -> tuple[()]:
    return ()


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A result is reused while its sections, options, input files and the stages that it needs are unchanged."""

    lacks: Callable[[Project], str | None]  # what the project lacks for this stage, if anything
    compute: Callable[[Context], Outputs]
    sections: tuple[str, ...]  # of the project file
    options: tuple[str, ...] = ()
    inputs: Callable[[Context], Iterable[Path]] = _nothing
    needs: Callable[[Context], Iterable[str]] = _nothing
    wants: Callable[[Context], Iterable[str]] = _nothing  # stages that it can do without, if they fail
    in_run: Callable[[Project], InRun] = lambda _: "always"  # whether `run` takes it up, if it can
    check: Callable[[Context], Iterable[str]] = _nothing  # reads its inputs, and says what they hold
    environment: Callable[[Context], Iterable[str]] = (
        _nothing  # what else on this machine the result depends on
    )
