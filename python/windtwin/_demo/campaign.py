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
_RECORDS = 96
_RECORDS_BELOW_RATED = 54
_SPIKE_ROW = 10_000
# The wind's grid and the blade's elements are coarse, so that the demo starts soon.
_COARSE_POINTS = 9
_COARSE_ELEMENTS = 8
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


def _series(solver: Solver, winds: list[Turbulence]) -> pd.DataFrame:
    def record(wind: Turbulence) -> pd.DataFrame:
        case = Case(wind=wind, transient_s=40.0, output_step_s=_STEP_S, settle=True)
        return solver.run(case).to_frame()[list(_COLUMNS)].iloc[:_SAMPLES]

    series = pd.concat(parallel_map(record, winds), ignore_index=True).rename(columns=_COLUMNS)
    series.insert(0, "Time (s)", _STEP_S * np.arange(len(series)))
    return series.astype(float).round(2)


def simulate_campaign(turbine: Turbine, rotor: Rotor, seed: int = 4) -> dict[str, pd.DataFrame]:
    """Each source as one long series. Its gusts are its own, and one measured record has a spike."""
    rng = np.random.default_rng(seed)
    below_rated = np.linspace(3.6, 12.4, _RECORDS_BELOW_RATED)
    above_rated = np.linspace(12.6, 23.9, _RECORDS - _RECORDS_BELOW_RATED)
    means = rng.permutation(np.concatenate([below_rated, above_rated]))
    intensities = (0.1 + 0.5 / means) * rng.lognormal(0, 0.25, _RECORDS)
    series = {}
    for name, factors in _SOURCES.items():
        seeds = rng.integers(2**32, size=_RECORDS).tolist()
        winds = [Turbulence(*each, _COARSE_POINTS) for each in zip(means, intensities, seeds, strict=True)]
        series[f"{name}/campaign.parquet"] = _series(_solver(turbine, rotor, *factors), winds)
    series["measured/campaign.parquet"].loc[_SPIKE_ROW, "BladeFlap (kNm)"] = 9999.0
    return series
