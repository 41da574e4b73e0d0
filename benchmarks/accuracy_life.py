"""Print the accuracy tables of docs/dynamics.md and docs/life.md. The argument is a folder to work in."""

import sys
import warnings
from pathlib import Path

import pandas as pd

import windtwin
from windtwin import io
from windtwin.fatigue import damage_equivalent_load

CASES = Path(__file__).resolve().parents[2] / "shared/dynamics"
CHANNELS = {"RootMyb1": 10, "RootMxb1": 10, "TwrBsMyt": 4, "TwrBsMxt": 4, "YawBrMyp": 4, "LSSGagMya": 4}
LOCATIONS = ["blade_root_flap", "blade_root_edge", "tower_base"]


def load_misses(out: Path) -> pd.DataFrame:
    """In per cent of OpenFAST's."""
    rows = {}
    for path in sorted(CASES.glob("truth_*.outb")):
        name = path.stem.removeprefix("truth_")
        run = io.read_record(out / f"simulations/{name}.outb")
        truth = io.read_record(path)
        rows[name] = {
            channel: damage_equivalent_load(run[channel], m) / damage_equivalent_load(truth[channel], m)
            for channel, m in CHANNELS.items()
        }
        if name.startswith("running"):
            rows[name]["power"] = run["GenPwr"].mean() / truth["GenPwr"].mean()
    return (100 * (pd.DataFrame(rows).T - 1)).round(1)


def life_misses(out: Path, true: Path) -> pd.DataFrame:
    """The consumed life and its interval, as a load, in per cent of the true deck's."""
    found = pd.read_csv(out / "life.csv", index_col="location").loc[LOCATIONS]
    truth = pd.read_csv(true / "life.csv", index_col="location").loc[LOCATIONS]
    ratios = found[["consumed", "consumed_low", "consumed_high"]].div(truth["consumed"], axis=0)
    return (100 * (ratios.pow(1 / found["m"], axis=0) - 1)).round(1)


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", windtwin.InputWarning)

    def run(name: str, stage: str) -> Path:
        return windtwin.run(CASES / f"{name}.toml", folder / name, stage)

    for name in ("project", "twin"):
        print(name, load_misses(run(name, "simulate")), sep="\n")
    true = run("life_true", "life")
    for name in ("life_twin", "life_generic"):
        print(name, life_misses(run(name, "life"), true), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
