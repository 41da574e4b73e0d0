"""Print the figures that need the real OpenFAST and TurbSim on PATH. Finished cases in the folder are reused."""

import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from accuracy import SHARED, curve_errors, rms, shared_project
from windtwin import io, openfast, run


def project(folder: Path, name: str, more: str = "") -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    return shared_project(SHARED / name, folder, more=more)


def curves(path: Path, solver: str) -> pd.DataFrame:
    return pd.read_csv(run(path, path.parent, "curves", solver=solver) / "curves.csv")


def reference_deck(folder: Path) -> Iterator[str]:
    ours = curves(project(folder, "rotor/project.toml"), "openfast")
    errors = curve_errors(ours, pd.read_csv(SHARED / "rotor/openfast_curves.csv"))
    yield "power {:.2%}, thrust {:.2%} of its peak, pitch {:.3f}°".format(*errors)


def written_deck(folder: Path) -> Iterator[str]:
    for settings in ("wind_m_s = [6, 9, 12, 20]", "wind_m_s = 12\nturbulence_intensity = 0.1"):
        path = project(folder, "campaign/project.toml", f"[curves]\n{settings}")
        ratio = (curves(path, "openfast") / curves(path, "builtin") - 1).abs().max()
        yield f"{settings!r}: power {ratio['power_kw']:.1%}, thrust {ratio['thrust_kn']:.1%}"
    hz = free_decay_hz(folder)
    ours = pd.read_csv(run(path, folder, "modes") / "modes.csv").query("direction == 'fore_aft'")
    yield f"free decay {hz:.4f} Hz, {hz / ours['frequency_hz'].iloc[0] - 1:+.1%} from the beam model"


def free_decay_hz(folder: Path) -> float:
    """Of the parked turbine's tower in a vacuum, let go from a fore-aft deflection."""
    deck = openfast.Deck.load(folder / "deck/turbine.fst").with_channels("ElastoDyn", ["TTDspFA"])
    deck = deck.set("main", {"CompAero": 0, "CompServo": 0, "CompInflow": 0, "TMax": 100.0})
    deck = deck.set("ElastoDyn", {"TTDspFA": 0.3, "RotSpeed": 0.0, "GenDOF": False})
    for module in ("AeroDyn", "ServoDyn", "InflowWind"):
        deck = deck.edit(module, lambda text: text.split("OutList")[0])
    (result,) = openfast.run_cases([openfast.Case("decay", deck)], folder / "cases")
    record = io.read_record(result)
    sway = (record["TTDspFA"] - record["TTDspFA"].mean()) * np.hanning(len(record.time_s))
    padded = 1 << 20
    peak = np.abs(np.fft.rfft(sway, padded)).argmax()
    return float(peak / padded / np.diff(record.time_s).mean())


def lidar(folder: Path) -> Iterator[str]:
    truth = f'file = "{SHARED.as_posix()}/lidar/truth_response.outb"'
    pairs = ", ".join(
        f'{{ {truth}, column = "{name}", channel = "{name}", clock_offset_s = 0 }}'
        for name in ("RotSpeed", "BldPitch1")
    )
    more = f'[model]\nopenfast = "{SHARED.as_posix()}/rotor/deck/NREL-2p8-127.fst"\n'
    more += f'[replay]\ncompare = [{pairs}]\nazimuth = {{ {truth}, column = "Azimuth" }}'
    run(project(folder, "lidar/project.toml", more), folder, "replay")
    ours = pd.read_csv(folder / "inflow_wind.csv")
    wind = pd.read_csv(SHARED / "lidar/truth_wind.csv").query("20 <= time_s <= 320")
    error = np.interp(wind["time_s"], ours["time_s"], ours["rotor_mean_m_s"]) - wind["rotor_mean_m_s"]
    shear = json.loads((folder / "inflow.json").read_text())["shear_exponent"]
    yield f"rotor-mean wind {rms(error):.3f} m/s RMS, shear {shear:.3f}"
    for row in pd.read_csv(folder / "replay.csv").itertuples():
        yield f"{row.column}: R² {row.r_squared:.4f}"


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        for topic in (lidar, written_deck, reference_deck):
            print(f"{topic.__name__}:", *topic(Path(sys.argv[1]) / topic.__name__), sep="\n  ", flush=True)
