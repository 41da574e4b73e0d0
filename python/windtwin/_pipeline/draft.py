"""A first project file, from what a folder holds."""

from __future__ import annotations

import glob
import json
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from windtwin import _units
from windtwin._errors import InputError, concerning
from windtwin.io import Table, read_airfoil, read_record, read_table
from windtwin.io._series.lidar import COLUMNS as LIDAR_COLUMNS
from windtwin.io._series.lidar import is_spinner_export
from windtwin.io._tables.scada_guess import candidates
from windtwin.io._tables.scada_layouts import known_columns

_BY_SUFFIX = {
    "scan": (".las", ".laz", ".e57", ".ply", ".pts", ".ptx", ".xyz"),
    "model": (".fst",),
    "records": (".outb", ".out", ".sel", ".hdf5", ".tdms"),
}
_TABLES = (".csv", ".txt", ".tsv", ".dat", ".parquet", ".xlsx", ".gz", ".zip")
_SHEET = (
    "blade_length_m",
    "hub_radius_m",
    "hub_height_m",
    "overhang_m",
    "shaft_tilt_deg",
    "precone_deg",
    "blade_mass_kg",
    "gear_ratio",
)
_HEAD = """# Drafted by `windtwin init`. Confirm each line marked GUESS, and fill in each marked NEEDED.
# Then:  windtwin check project.toml
"""


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _kind_of_table(table: Table) -> str:
    if "z_bottom_m" in table and "wall_m" in table:
        return "structure"
    if all(name in table for name in LIDAR_COLUMNS[1:]) or is_spinner_export(table):
        return "lidar"
    if known_columns(table) or {"wind_m_s", "power_kw"} <= candidates(table).keys():
        return "scada"
    return "records" if _loads(table.path) else ""


def _kind(path: Path) -> str:
    suffix = path.suffix.lower()
    if kind := next((kind for kind, suffixes in _BY_SUFFIX.items() if suffix in suffixes), ""):
        return kind
    if suffix in (".dat", ".txt", ".cor", ".prof") and path.stat().st_size < 100_000:
        try:
            read_airfoil(path)
            return "airfoils"
        except InputError:
            pass
    try:
        return _kind_of_table(read_table(path)) if suffix in _TABLES else ""
    except InputError:
        return ""


def _loads(path: Path) -> tuple[str, list[str]] | None:
    """A record's wind channel, and its moments."""
    try:
        record = read_record(path)
    except InputError:
        return None
    kinds = {name: _units.kind_of(unit) for name, unit in zip(record.names, record.units, strict=True)}
    winds = [
        name
        for name, kind in kinds.items()
        if kind == "speed" and re.search(r"wind|wsp|^ws", name, re.IGNORECASE)
    ]
    moments = [name for name, kind in kinds.items() if kind == "moment"]
    return (winds[0], moments) if winds and moments else None


class _Draft:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, list[Path]] = defaultdict(list)
        results = {manifest.parent for manifest in folder.rglob("manifest.json")} - {folder}
        for path in sorted(folder.rglob("*")):
            hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
            if path.is_file() and not hidden and results.isdisjoint(path.parents):
                self.files[_kind(path)].append(path)

    def name(self, path: Path) -> str:
        return _quoted(path.relative_to(self.folder).as_posix())

    def listed(self, paths: list[Path]) -> str:
        """With a wildcard for a folder whose every file of a suffix is meant."""
        groups: dict[tuple[Path, str], list[Path]] = defaultdict(list)
        for path in paths:
            groups[path.parent, path.suffix].append(path)
        names = []
        for (parent, suffix), group in groups.items():
            pattern = (
                Path(glob.escape(parent.relative_to(self.folder).as_posix())) / f"*{suffix}"
            ).as_posix()
            whole = len(group) > 3 and len(group) == len(glob.glob(pattern, root_dir=self.folder))
            names += [_quoted(pattern)] if whole else [self.name(path) for path in group]
        return f"[{', '.join(names)}]"

    def scan(self, paths: list[Path]) -> Iterator[str]:
        yield f"[scan]\nfiles = {self.listed(paths)}  # GUESS: that these are all of one turbine"
        yield "# pitch_deg =   # NEEDED: of the hanging blade during the scan; an error here is the same error in twist"
        if outlines := self.files["airfoils"]:
            yield f"airfoils = {self.listed(outlines)}  # GUESS"
        else:
            yield 'airfoils = ["NACA 4415", "NACA 4421", "NACA 4430", "NACA 4440"]  # GUESS: the blade\'s own family is better'

    def model(self, paths: list[Path]) -> Iterator[str]:
        yield f"[model]\nopenfast = {self.name(paths[0])}  # GUESS" + f", of {len(paths)} decks" * (
            len(paths) > 1
        )

    def scada(self, paths: list[Path]) -> Iterator[str]:
        table = read_table(paths[0])
        alike = [path for path in paths if read_table(path).names == table.names]
        self.files[""] += [path for path in paths if path not in alike]
        known = known_columns(table)
        columns = {key: [name] for key, name in known.items()} or candidates(table)
        yield f"[scada]\nfiles = {self.listed(alike)}"
        yield 'timezone = "UTC"  # GUESS: of stamps that carry none\nstamps = "start"  # GUESS: or "end", of their period'
        if (
            "turbine" in columns
            and len(turbines := sorted(set(table.labels(columns["turbine"][0])) - {""})) > 1
        ):
            yield f"turbine = {_quoted(turbines[0])}  # GUESS: one of {', '.join(map(_quoted, turbines[:12]))}"
        yield "\n[scada.columns]"
        for key, (name, *others) in columns.items():
            yield (
                f"{key} = {_quoted(name)}"
                + "  # GUESS" * (not known)
                + "".join(f", or {_quoted(other)}" for other in others[:3])
            )

    def structure(self, paths: list[Path]) -> Iterator[str]:
        yield f"[structure]\nelements = {self.name(paths[0])}"
        yield "youngs_modulus_pa = 2.1e11  # GUESS: steel\nshear_modulus_pa = 8.08e10  # GUESS"
        yield "density_kg_m3 = 8500  # GUESS: steel, with flanges and fittings"
        yield "\n# [rna]\n# mass_kg =   # NEEDED: of the rotor and nacelle\n# centre_m =   # from the tower's top: downwind, left, up"

    def lidar(self, paths: list[Path]) -> Iterator[str]:
        yield f"[lidar]\nfiles = {self.listed(paths)}  # GUESS: at the hub, looking upwind"
        yield "# axial_induction =   # NEEDED, unless the project has a blade and a controller"

    def records(self, paths: list[Path]) -> Iterator[str]:
        if not (found := _loads(paths[0])):
            self.files[""] += paths
            return
        # Files of one name in several folders are one campaign and its simulations.
        measured = min(
            {path.parent for path in paths}, key=lambda each: ("meas" not in each.name.lower(), each)
        )
        self.files[""] += [path for path in paths if path.parent != measured]
        yield f"[validation]\nmeasured = {self.listed([p for p in paths if p.parent == measured])}  # GUESS: that these are measured"
        yield f"wind = {_quoted(found[0])}  # GUESS\nchannels = [  # GUESS: 10 for blades, and 4 for steel"
        for name in found[1]:
            yield f"  {{ column = {_quoted(name)}, wohler_exponent = {10 if re.search('(?i)root|blade|flap|edge|^mb', name) else 4} }},"
        yield "]"

    def text(self) -> str:
        kinds = [
            kind for kind in ("model", "scan", "scada", "structure", "lidar", "records") if self.files[kind]
        ]
        sections = ["\n".join(getattr(self, kind)(self.files[kind])) for kind in kinds]
        if not any(sections):
            raise InputError(
                "it holds no scan, SCADA, deck, tower table, lidar or load records that can be told by their look"
            )
        needed = "NEEDED" if self.files["scan"] or self.files["lidar"] else "from the data sheet"
        sheet = "[turbine]\n" + "\n".join(
            f"# {key} =   # {needed}" if k < 6 else f"# {key} =" for k, key in enumerate(_SHEET)
        )
        left = [path for path in self.files[""] if path.suffix.lower() in (*_TABLES, *_BY_SUFFIX["records"])]
        unplaced = "# Not placed:\n" * bool(left) + "".join(f"#   {self.name(path)}\n" for path in left[:30])
        return "\n\n".join(filter(None, [_HEAD.rstrip(), sheet, *sections, unplaced.rstrip()])) + "\n"


def draft_project(folder: Path) -> Path:
    """Write project.toml in the folder. One that is there already is never replaced."""
    target = folder / "project.toml"
    with concerning(folder), warnings.catch_warnings(action="ignore"):
        if not folder.is_dir():
            raise InputError("it is no folder")
        if target.exists():
            raise InputError(f"{target} exists; move it away to draft another")
        part = target.with_name("project.toml.windtwin-part")
        part.write_text(_Draft(folder).text(), encoding="utf-8", errors="replace")
        part.replace(target)
    return target
