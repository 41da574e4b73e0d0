"""Runs in time.

The engine reduces the tower to two modes each way, and each blade to two flap modes and one edge mode. It steps
Kane's equations of motion by Verlet's method, with blade element momentum theory for the air.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property

from windtwin import _core
from windtwin._display import summary
from windtwin._errors import InputError, concerning
from windtwin.dynamics._case import Case
from windtwin.dynamics._library import loaded
from windtwin.dynamics._simulation import Simulation
from windtwin.dynamics._wind import box_of, file_of
from windtwin.turbine import Turbine

_TOWER_MODES = 4  # two fore-aft and two side-side
_NOT_WHOLE = "a run in time needs a tower, a drivetrain and gains; see turbine.complete"


class Solver:
    """A turbine, reduced once to its modes and tables for any number of runs. Threads may share it.

    Args:
        turbine: A whole turbine, with a tower, a drivetrain and gains; see `turbine.complete`.
        sections_z_m: Heights in m at which the tower's moments are reported beside those at its base. Their
            channels are `TwHt1MLxt`, `TwHt1MLyt` and so on.
    """

    def __init__(self, turbine: Turbine, *, sections_z_m: Sequence[float] = ()) -> None:
        self.turbine: Turbine = turbine
        self.sections_z_m: list[float] = list(sections_z_m)

    def __repr__(self) -> str:
        return summary(
            self,
            rated_power_kw=self.turbine.controller.rated_power_kw,
            radius_m=self.turbine.rotor.radius_m,
            sections_z_m=self.sections_z_m,
        )

    def __getstate__(self) -> dict[str, object]:
        """The engine cannot be pickled, so a cluster's worker builds its own."""
        state = dict(vars(self))
        state.pop("_engine", None)
        return state

    @property
    def base_z_m(self) -> float:
        """The height of the tower base's channels, in m: the tower's section "base", or else where it leaves the ground."""
        tower = self.turbine.tower
        if tower is None:
            raise InputError(_NOT_WHOLE)
        foot_z_m = float(tower.structure.nodes_m[0])
        return tower.sections_z_m.get("base", max(foot_z_m, 0.0))

    @cached_property
    def _engine(self) -> _core.Solver:
        turbine = self.turbine
        tower = turbine.tower
        if not (tower and turbine.drivetrain and turbine.gains):
            raise InputError(_NOT_WHOLE)
        if not len(tower.damping_ratio) == len(tower.free_modes) == _TOWER_MODES:
            raise InputError("a tower has four modes, each with a damping ratio")
        support = _core.Support(
            beam=tower.structure._engine,
            overhang=tower.overhang_m,
            drag_coefficient=tower.drag_coefficient,
            damping=tower.damping_ratio,
            free=tower.free_modes,
            sections=[self.base_z_m, *self.sections_z_m],
        )
        return _core.Solver(
            rotor=turbine.rotor._engine,
            blade=turbine.rotor._blade(),
            drivetrain=turbine.drivetrain._to_core(),
            tower=support,
            aerodynamics=turbine.aerodynamics._to_core(),
            controller=turbine.controller._to_core(),
            gains=turbine.gains._to_core(),
        )

    def _library(self, case: Case) -> AbstractContextManager[_core.BladedLibrary | None]:
        """The turbine's controller library for one run, or None for the built-in controller."""
        turbine = self.turbine
        if not (turbine.library and turbine.drivetrain):
            return nullcontext()
        if case.power_kw is not None:
            raise InputError("a controller library cannot be derated from outside; derate it in its settings")
        return loaded(turbine.library, turbine.drivetrain, turbine.controller.efficiency)

    def run(self, case: Case) -> Simulation:
        """Run the turbine through one case.

        Args:
            case: The wind, the turbine's state and the run's length.

        Returns:
            The recorded channels.

        Raises:
            InputError: The turbine is not whole, the wind does not cover the rotor or the run, or the run diverges.
        """
        engine = self._engine
        box = box_of(case.wind, case._place(self.turbine))
        wind_file = file_of(case.wind)
        naming_the_file = nullcontext() if wind_file is None else concerning(wind_file)
        with self._library(case) as library, naming_the_file:
            engines_case = case._to_core(self.turbine)
            channels, start_s, integration_step_s, values = engine.run(engines_case, box.to_core(), library)
        by_channel = values.reshape(len(channels), -1)
        return Simulation(channels, by_channel, start_s, case.output_step_s, integration_step_s)


def simulate(turbine: Turbine, case: Case) -> Simulation:
    """Run a turbine through one case. For many cases, make one `Solver`.

    Args:
        turbine: A whole turbine, with a tower, a drivetrain and gains; see `turbine.complete`.
        case: The wind, the turbine's state and the run's length.

    Returns:
        The recorded channels.

    Raises:
        InputError: The turbine is not whole, the wind does not cover the rotor or the run, or the run diverges.
    """
    return Solver(turbine).run(case)
