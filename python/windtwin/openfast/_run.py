"""Running cases. Each is worked on in a folder of its own, which takes its final name only once it is checked."""

from __future__ import annotations

import functools
import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from windtwin import __version__
from windtwin._errors import InputError, concerning, warn
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._process import find_program, run_program
from windtwin.inflow import WindField
from windtwin.io import read_record
from windtwin.openfast._cases import Case
from windtwin.openfast._deck import Deck

_HOW_TO_GET = "Install it with `conda install -c conda-forge openfast`, or name it in [openfast] {}."


def _complaint(log: str) -> str:
    """OpenFAST's own words: what it printed after its last report of progress."""
    lines = [line.strip() for line in log.replace("\r", "\n").split("\n") if line.strip()]
    begun = [
        k
        for k, line in enumerate(lines)
        if re.match(r"Running |Time: |Timestep: |OpenFAST input file heading", line)
    ]
    return " ".join(lines[begun[-1] + 1 if begun else 0 :][-12:])[-1200:] or "it printed nothing"


@functools.cache
def _version(program: str) -> str:
    with tempfile.TemporaryDirectory() as folder, concerning(program):
        found = re.search(r"OpenFAST-v?(\d+\.\d+\S*)", run_program([program, "-v"], Path(folder), 30)[1])
    return found[1] if found else ""


@functools.lru_cache(maxsize=4096)
def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()


@dataclass(frozen=True)
class _Runner:
    folder: Path
    openfast: str
    turbsim: str
    time_limit_s: float

    def place(self, case: Case) -> Path:
        """Named by all that the result depends on, so that a changed case is a new one."""
        hashed = hashlib.sha256(_version(self.openfast).encode() + _digest(case.turbsim))
        if case.wind:
            hashed.update(f"{__version__} {case.wind!r}".encode())
        for name in sorted(case.deck.files):
            hashed.update(name.encode() + _digest(case.deck.files[name]))
        for path in case.inputs:
            with path.open("rb") as stream:
                hashed.update(hashlib.file_digest(stream, "sha256").digest())
        return self.folder / f"{re.sub(r'[^A-Za-z0-9.+-]+', '_', case.name)[:80]}-{hashed.hexdigest()[:12]}"

    def __call__(self, case: Case) -> Path:
        final = self.place(case)
        result = final / f"{Path(case.deck.main).stem}.outb"
        with concerning(f"case {case.name}"):
            if not result.exists():
                work = Path(tempfile.mkdtemp(prefix=f"{final.name}.", suffix=".unfinished", dir=self.folder))
                try:
                    self._run(case, work)
                except InputError as error:
                    raise InputError(f"{error} (its files are in {work})") from None
                for old in self.folder.glob(f"{final.name}.*.unfinished"):
                    if old != work:
                        shutil.rmtree(old, ignore_errors=True)
                shutil.rmtree(final, ignore_errors=True)
                work.rename(final)
            # ROSCO takes zero for a key that is missing. It says the same of notch filters when there are none.
            for line in dict.fromkeys(
                re.findall(r"ROSCO Warning(?!.*F_Notch).*", (final / "log.txt").read_text(errors="replace"))
            ):
                warn(" ".join(line.split()))
        return result

    def _program(self, program: str, file: str, work: Path) -> None:
        code, log = run_program([program, file], work, self.time_limit_s)
        if code != 0:
            cause = (
                f"ran past its time limit of {self.time_limit_s:g} s"
                if code is None
                else f"failed: {_complaint(log)}"
            )
            raise InputError(f"{Path(program).name} {cause}")

    def _run(self, case: Case, work: Path) -> None:
        for name, text in case.deck.files.items():
            self._share(text, work / name)
        if case.turbsim:
            (work / "wind.inp").write_text(case.turbsim)
            self._program(find_program(self.turbsim, _HOW_TO_GET.format("turbsim")), "wind.inp", work)
        if case.wind:
            with (work / "wind.bts").open("wb") as stream:
                stream.writelines(case.wind())
        self._program(self.openfast, f".{os.sep}{case.deck.main}", work)
        (work / "wind.bts").unlink(missing_ok=True)  # large, and made again from its seed
        record = read_record(work / f"{Path(case.deck.main).stem}.outb")
        # OpenFAST only warns of a channel that it does not know, and exits 0.
        written = {
            name.split("#")[0].lower()
            for name, unit in zip(record.names, record.units, strict=True)
            if "INVALID" not in unit.upper()
        }
        asked = [
            name
            for name in case.deck.channels()
            if case.deck.get("main", "CompElast") == "1" or name not in record
        ]
        if unknown := [
            name for name in asked if not {name.lower(), name.lower()[1:], name.lower()[:10]} & written
        ]:
            raise InputError(f"OpenFAST does not know the output channel {', '.join(unknown)}")
        if len(record.time_s) < 2 or record.time_s[-1] < float(case.deck.get("main", "TMax")) - 1:
            raise InputError("OpenFAST stopped before the end of the run")

    def _share(self, text: str, target: Path) -> None:
        """Most files are alike in every case, so they are stored once and linked."""
        stored = self.folder / "shared" / _digest(text).hex()[:32]
        if not stored.exists():
            target.write_text(text, encoding="utf-8")
        try:
            os.link(stored, target) if stored.exists() and not target.exists() else os.link(target, stored)
        except OSError:
            if not target.exists():
                target.write_text(text, encoding="utf-8")


def generate_wind(turbsim_input: str, program: str, time_limit_s: float) -> WindField:
    runner = _Runner(Path(), "", find_program(program, _HOW_TO_GET.format("turbsim")), time_limit_s)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "wind.inp").write_text(turbsim_input)
        runner._program(runner.turbsim, "wind.inp", Path(folder))
        return WindField.read_bts(Path(folder) / "wind.bts")


def check_version(deck: Deck, program: str) -> None:
    version = _version(program)
    if version and int(version.split(".")[0]) != deck.version:
        raise InputError(
            f"{deck.main} has the keys of OpenFAST {deck.version}, but {program} is version {version}. Input files differ "
            f"between major versions: convert the deck, or name an OpenFAST {deck.version} in [openfast] executable"
        )


def run_cases(
    cases: Iterable[Case],
    folder: Path,
    *,
    executable: str = "openfast",
    turbsim: str = "turbsim",
    time_limit_s: float = 7200.0,
    threads: int = 0,
    scheduler: str | None = None,
) -> Iterator[Path | InputError]:
    """Each case's output file, or why it failed. A case that has finished in `folder` is not run again."""
    program = find_program(executable, _HOW_TO_GET.format("executable"))
    with concerning(folder):
        (folder / "shared").mkdir(parents=True, exist_ok=True)

    def checked() -> Iterator[Case]:
        for k, case in enumerate(cases):
            if k == 0:
                check_version(case.deck, program)
                if case.turbsim:
                    find_program(turbsim, _HOW_TO_GET.format("turbsim"))
            yield case

    return parallel_map(
        keeping_refusals(_Runner(folder.resolve(), program, turbsim, time_limit_s)),
        checked(),
        threads,
        scheduler,
    )
