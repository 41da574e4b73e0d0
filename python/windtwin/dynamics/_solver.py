"""Runs in time."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windtwin import __version__, _core
from windtwin._errors import InputError, concerning
from windtwin.dynamics._case import Case
from windtwin.dynamics._library import loaded
from windtwin.dynamics._wind import MannBox, WindFile, box_of
from windtwin.io import Record
from windtwin.io._series.openfast_output import binary_bytes
from windtwin.turbine import Turbine

# OpenFAST 5 begins each file with these counts of its iterations. This solver is explicit, and makes none.
_ITERATION_CHANNELS = ("ConvIter", "ConvError", "NumUJac")


class Simulation(Record):
    """A run's channels, with OpenFAST's names, units and signs: `simulation["TwrBsMyt"]` against `time_s`."""

    def __init__(
        self,
        channels: Sequence[tuple[str, str]],
        values: NDArray[np.float32],
        start_s: float,
        step_s: float,
        integration_step_s: float,
    ) -> None:
        self.values: NDArray[np.float32] = values  # by channel, in the order of `names`, and then by time
        self.integration_step_s: float = integration_step_s
        super().__init__(
            Path("simulation"),
            [name for name, _ in channels],
            [unit for _, unit in channels],
            lambda: start_s + step_s * np.arange(values.shape[1], dtype=float),
            lambda indices: list(values[indices]),
        )

    def __repr__(self) -> str:
        return f"<Simulation of {len(self.names)} channels, {self.time_s[0]:g} to {self.time_s[-1]:g} s>"

    def to_frame(self) -> pd.DataFrame:
        """A column a channel, against `time_s`."""
        return pd.DataFrame(self.values.T, index=pd.Index(self.time_s, name="time_s"), columns=self.names)

    def outb(self) -> bytes:
        """As an OpenFAST binary file, which holds each channel in 16 bits over its own range."""
        counts = np.zeros((len(_ITERATION_CHANNELS), len(self.time_s)), np.float32)
        return binary_bytes(
            [*_ITERATION_CHANNELS, *self.names],
            [*("-" for _ in _ITERATION_CHANNELS), *self.units],
            self.time_s,
            np.vstack([counts, self.values]),
            f"Simulated by windtwin {__version__}, with the channels of OpenFAST",
        )


class Solver:
    """A turbine, reduced once to its modes and tables for any number of runs. Threads may share it.

    The `turbine` must be whole: see `turbine.complete`. Its tower's moments are reported at the base, and
    at each of `sections_z_m` as `TwHt1MLxt`, `TwHt1MLyt` and so on.
    """

    def __init__(self, turbine: Turbine, *, sections_z_m: Sequence[float] = ()) -> None:
        self.turbine: Turbine = turbine
        self.sections_z_m: list[float] = list(sections_z_m)

    @cached_property
    def _engine(self) -> _core.Solver:
        turbine = self.turbine
        tower, drivetrain, gains = turbine.tower, turbine.drivetrain, turbine.gains
        if not (tower and drivetrain and gains):
            raise InputError("a run in time needs a tower, a drivetrain and gains; see turbine.complete")
        if len(tower.damping_ratio) != 4 or len(tower.free_modes) != 4:
            raise InputError("a tower has four modes, each with a damping ratio")
        base = tower.sections_z_m.get("base", max(float(tower.structure.nodes_m[0]), 0.0))
        support = _core.Support(
            beam=tower.structure._engine,
            overhang=tower.overhang_m,
            drag_coefficient=tower.drag_coefficient,
            damping=tower.damping_ratio,
            free=tower.free_modes,
            sections=[base, *self.sections_z_m],
        )
        return _core.Solver(
            rotor=turbine.rotor._engine,
            blade=turbine.rotor._blade(),
            drivetrain=drivetrain._to_core(),
            tower=support,
            aerodynamics=turbine.aerodynamics._to_core(),
            controller=turbine.controller._to_core(),
            gains=gains._to_core(),
        )

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_engine"}

    def run(self, case: Case) -> Simulation:
        """The record of `case`. A wind that does not cover the rotor or the run is refused, as is a run that diverges."""
        turbine, engine = self.turbine, self._engine
        wind = box_of(case.wind, case._place(turbine))
        with ExitStack() as stack:
            library = None
            if turbine.library and turbine.drivetrain:
                if case.power_kw is not None:
                    raise InputError(
                        "a controller library cannot be derated from outside; derate it in its settings"
                    )
                library = stack.enter_context(
                    loaded(turbine.library, turbine.drivetrain, turbine.controller.efficiency)
                )
            if isinstance(case.wind, WindFile | MannBox):
                stack.enter_context(
                    concerning(case.wind.path if isinstance(case.wind, WindFile) else case.wind.files[0])
                )
            channels, start, step, values = engine.run(case._to_core(turbine), wind.to_core(), library)
        return Simulation(channels, values.reshape(len(channels), -1), start, case.output_step_s, step)


def simulate(turbine: Turbine, case: Case) -> Simulation:
    """One run of a whole `turbine` through `case`. For many, make one `Solver`."""
    return Solver(turbine).run(case)
