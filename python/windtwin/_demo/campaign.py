"""Ten-minute load records of the made-up turbine, from its true model in turbulent wind."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from windtwin._demo.gauges import true_tower
from windtwin._demo.operation import AIR, CONTROLLER, GEAR_RATIO, GEARBOX_EFFICIENCY
from windtwin._demo.turbine import Turbine
from windtwin._parallel import parallel_map
from windtwin.aero import Rotor
from windtwin.dynamics import Case, Solver, Turbulence
from windtwin.turbine import Aerodynamics, complete
from windtwin.turbine import Turbine as Model

_STEP_S = 0.2
_SAMPLES = 3000
_RECORDS = 60  # six in each of the project's wind bins
_WINDS_M_S = (3.67, 23.33)  # the least and the greatest mean, half a spacing inside those bins
_SPIKE_ROW = 10_000
# The wind's grid, the blade's elements and the time step are coarse, so that the demo starts soon.
_COARSE_POINTS = 9
_COARSE_ELEMENTS = 8
_COARSE_STEP_S = 0.05
# The measurements, and two models of them: by the tower's frequency and damping over the true ones.
_SOURCES = {"measured": (1.0, 1.0), "tuned": (1.0, 1.1), "stiff": (1.2, 0.25)}
_COLUMNS = {
    "Wind1VelX": "Wind (m/s)",
    "RotSpeed": "RotorSpeed (rpm)",
    "TwrBsMyt": "TowerForeAft (kNm)",
    "TwrBsMxt": "TowerSideSide (kNm)",
    "RootMyb1": "BladeFlap (kNm)",
    "RootMxb1": "BladeEdge (kNm)",
}


def _solver(turbine: Turbine, rotor: Rotor, frequency: float, damping: float) -> Solver:
    """Of the true turbine, with these factors on its tower's frequency and damping."""
    tower = replace(true_tower(turbine), sections_z_m={})
    model = Model(
        rotor=rotor,
        controller=CONTROLLER,
        air=AIR,
        tower=tower,
        aerodynamics=Aerodynamics(elements=_COARSE_ELEMENTS),
    )
    model = complete(model, gear_ratio=GEAR_RATIO, gearbox_efficiency=GEARBOX_EFFICIENCY)
    changed = replace(
        tower,
        structure=tower.structure.scaled(stiffness=frequency**2),
        damping_ratio=[damping * each for each in tower.damping_ratio],
    )
    return Solver(replace(model, tower=changed))


def _record(solver: Solver, wind: Turbulence) -> pd.DataFrame:
    case = Case(
        wind=wind, transient_s=40.0, output_step_s=_STEP_S, longest_step_s=_COARSE_STEP_S, settle=True
    )
    return solver.run(case).to_frame()[list(_COLUMNS)].iloc[:_SAMPLES]


def _joined(records: list[pd.DataFrame]) -> pd.DataFrame:
    series = pd.concat(records, ignore_index=True).rename(columns=_COLUMNS)
    series.insert(0, "Time (s)", _STEP_S * np.arange(len(series)))
    return series.astype(float).round(2)


def simulate_campaign(turbine: Turbine, rotor: Rotor, seed: int = 4) -> dict[str, pd.DataFrame]:
    """Each source as one long series. One measured record has a spike.

    As in a real campaign, the models get each record's mean wind and turbulence but not its gusts. They share theirs.
    """
    rng = np.random.default_rng(seed)
    means = rng.permutation(np.linspace(*_WINDS_M_S, _RECORDS))
    intensities = (0.1 + 0.5 / means) * rng.lognormal(0, 0.25, _RECORDS)
    true_seeds = rng.integers(2**32, size=_RECORDS).tolist()
    model_seeds = rng.integers(2**32, size=_RECORDS).tolist()
    solvers = {name: _solver(turbine, rotor, *factors) for name, factors in _SOURCES.items()}

    def run_sources(number: int) -> dict[str, pd.DataFrame]:
        records = {}
        for name, solver in solvers.items():
            seeds = true_seeds if name == "measured" else model_seeds
            wind = Turbulence(means[number], intensities[number], seeds[number], _COARSE_POINTS)
            records[name] = _record(solver, wind)
        return records

    runs = list(parallel_map(run_sources, range(_RECORDS)))
    series = {f"{name}/campaign.parquet": _joined([run[name] for run in runs]) for name in _SOURCES}
    series["measured/campaign.parquet"].loc[_SPIKE_ROW, "BladeFlap (kNm)"] = 9999.0
    return series
