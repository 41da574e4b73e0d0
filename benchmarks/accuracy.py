"""Print the accuracy figures that the topics' pages quote. It needs ../shared, and the tests' helpers."""

import itertools
import json
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
sys.path.insert(0, str(ROOT / "tests"))

import windtwin  # noqa: E402
from support import blade_errors, curve_errors, rms, shared_project  # noqa: E402

BLADE_LENGTH_M = 61.46
BLADE_ERRORS = "chord {:.2%}, twist {:.3f}°, thickness {:.2%}, prebend {:.3f} m, worst chord {:.1%}"
CURVE_ERRORS = "power {:.1%}, thrust {:.1%}, pitch {:.2f}°"

Change = tuple[str, str]  # a text of a project file, and what replaces it


def run(folder: Path, project: str, stage: str, *changes: Change, without=None, **options: str) -> Path:
    out = Path(tempfile.mkdtemp(dir=folder))
    edited = shared_project(SHARED / project, out, *changes, without=without)
    return windtwin.run(edited, out, stage, **options)


def with_anemometer(folder: Path, scale: float) -> Change:
    """The change that gives the campaign an anemometer which reads `scale` times the true wind."""
    original = SHARED / "campaign/scada.csv"
    scada = pd.read_csv(original)
    scada[scada.filter(like="wind_speed").columns] *= scale
    scaled = folder / f"scada_{scale}.csv"
    scada.to_csv(scaled, index=False)
    return original.as_posix(), scaled.as_posix()


def scans(folder: Path) -> Iterator[str]:
    for size, method in itertools.product(("full", "small"), ("joint", "consensus")):
        out = run(folder, f"scan/{size}/project.toml", "blade", ("[scan]", f'[scan]\nmethod = "{method}"'))
        truth = pd.read_csv(SHARED / f"scan/{size}/truth_blade.csv")
        errors = blade_errors(pd.read_csv(out / "blade.csv"), truth, BLADE_LENGTH_M)
        yield f"{size}, {method}: {BLADE_ERRORS.format(*errors)}"


def curves_from_the_deck(folder: Path) -> Iterator[str]:
    truth = pd.read_csv(SHARED / "rotor/openfast_curves.csv")
    ours = pd.read_csv(run(folder, "rotor/project.toml", "curves") / "curves.csv")
    yield CURVE_ERRORS.format(*curve_errors(ours, truth))
    for name in ("base_fore_aft_knm", "base_side_side_knm", "tip_out_of_plane_m"):
        worst = (ours[name] - truth[name]).abs().max()
        yield f"{name} {worst / truth[name].max():.1%} of its peak"

    case = ["change", "value"]
    study = pd.read_csv(run(folder, "rotor/project.toml", "study") / "study.csv").groupby(case)
    perturbed = pd.read_csv(SHARED / "rotor/openfast_perturbed.csv").groupby(case)
    errors = [curve_errors(study.get_group(key), rows) for key, rows in perturbed]
    yield f"study: {CURVE_ERRORS.format(*np.max(errors, axis=0))}"


def curves_from_scan_and_scada(folder: Path) -> Iterator[str]:
    truth = pd.read_csv(SHARED / "rotor/openfast_curves.csv")
    conditions = {
        "as simulated": [],
        "small scan": [("full/scan.laz", "small/scan.e57"), ("pitch_deg = 88.0", "pitch_deg = 84.5")],
        "no blade mass": [("blade_mass_kg = 12932", "")],
        "no efficiencies": [("gearbox_efficiency = 0.955", ""), ("generator_efficiency = 0.9395", "")],
        "wind read 5 % high": [with_anemometer(folder, 1.05)],
        "scan's pitch 1° high": [("pitch_deg = 88.0", "pitch_deg = 89.0")],
    }
    for condition, changes in conditions.items():
        out = run(folder, "campaign/project.toml", "curves", *changes, without="[structure]")
        errors = curve_errors(pd.read_csv(out / "curves.csv"), truth)
        yield f"{condition}: {CURVE_ERRORS.format(*errors)}"


def gauges(folder: Path) -> Iterator[str]:
    out = run(folder, "campaign/project.toml", "tower-loads")
    truth = pd.read_csv(SHARED / "campaign/truth_loads.csv", index_col=0)
    ours = pd.read_csv(out / "tower_loads.csv", index_col="time").reindex(truth.index)
    for name in truth:
        errors = (ours[name] - truth[name]).dropna()
        yield f"{name} {rms(errors) / truth[name].max():.2%}"
    yield (out / "gauges.json").read_text().replace("\n", "")


def calibration(folder: Path) -> Iterator[str]:
    for scale in (1.0, 1.05):
        out = run(folder, "campaign/known_blade.toml", "calibrate", with_anemometer(folder, scale))
        for name, estimate in json.loads((out / "calibration.json").read_text()).items():
            found = "{value:.3f} ({low:.3f} to {high:.3f}), {finding}".format(**estimate)
            yield f"wind read × {scale}: {name} {found}"


def sensing(folder: Path) -> Iterator[str]:
    truth = pd.read_csv(SHARED / "offshore/truth_del.csv").round({"z_m": 2})
    steel = "youngs_modulus_pa = 2e11"
    stiff = "youngs_modulus_pa = 2.1e11"
    models = {"true": steel, "5 % stiff": stiff, "tuned": f'{stiff}\ntune = ["stiffness"]'}
    cases = itertools.product(("project", "accelerometers"), models, ("load-driven", "multi-band"))
    for project, model, method in cases:
        out = run(folder, f"offshore/{project}.toml", "expand", (steel, models[model]), method=method)
        ours = pd.read_csv(out / "del.csv").round({"z_m": 2})
        both = ours.merge(truth, on=["record", "z_m", "direction"], suffixes=("", "_true"))
        error = (both["del_knm"] / both["del_knm_true"] - 1).abs()
        lower = error[both["z_m"].between(-45, 120)].max()
        upper = error[both["z_m"] > 120].max()
        yield f"{project}, {model}, {method}: {lower:.1%} to 120 m, {upper:.1%} above"


TOPICS = (scans, curves_from_the_deck, curves_from_scan_and_scada, gauges, calibration, sensing)

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        for topic in TOPICS:
            print(f"{topic.__name__}:", *topic(Path(scratch)), sep="\n  ", flush=True)
