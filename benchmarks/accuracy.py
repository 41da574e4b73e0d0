"""Print the accuracy figures that the topics' pages quote. It needs ../shared, and the tests' helpers."""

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


def run(folder: Path, project: str, stage: str, *changes: tuple[str, str], **options: str) -> Path:
    out = Path(tempfile.mkdtemp(dir=folder))
    return windtwin.run(shared_project(SHARED / project, out, *changes), out, stage, **options)


def scans(folder: Path) -> Iterator[str]:
    for size in ("full", "small"):
        for method in ("joint", "consensus"):
            out = run(
                folder, f"scan/{size}/project.toml", "blade", ("[scan]", f'[scan]\nmethod = "{method}"')
            )
            errors = blade_errors(
                pd.read_csv(out / "blade.csv"), pd.read_csv(SHARED / f"scan/{size}/truth_blade.csv"), 61.46
            )
            yield "{}, {}: chord {:.2%}, twist {:.3f}°, thickness {:.2%}, prebend {:.3f} m, worst chord {:.1%}".format(
                size, method, *errors
            )


def curves(folder: Path) -> Iterator[str]:
    truth, line = (
        pd.read_csv(SHARED / "rotor/openfast_curves.csv"),
        "{}: power {:.1%}, thrust {:.1%}, pitch {:.2f}°",
    )
    for project in ("campaign", "rotor"):
        ours = pd.read_csv(run(folder, f"{project}/project.toml", "curves") / "curves.csv")
        yield line.format(project, *curve_errors(ours, truth))
    for name in ("base_fore_aft_knm", "base_side_side_knm", "tip_out_of_plane_m"):
        yield f"rotor: {name} {(ours[name] - truth[name]).abs().max() / truth[name].max():.1%} of its peak"
    study = pd.read_csv(run(folder, "rotor/project.toml", "study") / "study.csv").groupby(["change", "value"])
    perturbed = pd.read_csv(SHARED / "rotor/openfast_perturbed.csv").groupby(["change", "value"])
    yield line.format(
        "study", *np.max([curve_errors(study.get_group(key), rows) for key, rows in perturbed], axis=0)
    )


def gauges(folder: Path) -> Iterator[str]:
    out, truth = (
        run(folder, "campaign/project.toml", "tower-loads"),
        pd.read_csv(SHARED / "campaign/truth_loads.csv", index_col=0),
    )
    ours = pd.read_csv(out / "tower_loads.csv", index_col="time").reindex(truth.index)
    yield ", ".join(
        f"{name} {rms((ours[name] - truth[name]).dropna()) / truth[name].max():.2%}" for name in truth
    )
    yield (out / "gauges.json").read_text().replace("\n", "")
    scada = pd.read_csv(SHARED / "campaign/scada.csv")
    for scale in (1.0, 1.05):
        scada.assign(**scale * scada.filter(like="wind_speed")).to_csv(folder / "scada.csv", index=False)
        moved = (SHARED / "campaign/scada.csv").as_posix(), (folder / "scada.csv").as_posix()
        found = json.loads(
            (run(folder, "campaign/known_blade.toml", "calibrate", moved) / "calibration.json").read_text()
        )
        for name, each in found.items():
            yield f"wind read × {scale}: {name} {each['value']:.3f} ({each['low']:.3f} to {each['high']:.3f}), {each['finding']}"


def sensing(folder: Path) -> Iterator[str]:
    truth, steel = (
        pd.read_csv(SHARED / "offshore/truth_del.csv").round({"z_m": 2}),
        "youngs_modulus_pa = 2e11",
    )
    stiff = "youngs_modulus_pa = 2.1e11"
    for project in ("project", "accelerometers"):
        for model, text in (
            ("true", steel),
            ("5 % stiff", stiff),
            ("tuned", f'{stiff}\ntune = ["stiffness"]'),
        ):
            for method in ("load-driven", "multi-band"):
                ours = pd.read_csv(
                    run(folder, f"offshore/{project}.toml", "expand", (steel, text), method=method)
                    / "del.csv"
                )
                both = ours.round({"z_m": 2}).merge(truth, on=["record", "z_m", "direction"])
                error, z = (both["del_knm_x"] / both["del_knm_y"] - 1).abs(), both["z_m"]
                yield f"{project}, {model}, {method}: {error[z.between(-45, 120)].max():.1%} to 120 m, {error[z > 120].max():.1%} above"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        for topic in (scans, curves, gauges, sensing):
            print(f"{topic.__name__}:", *topic(Path(scratch)), sep="\n  ", flush=True)
