"""The result of one run."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windtwin import __version__
from windtwin._types import Floats
from windtwin.io import Record, outb_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# OpenFAST 5 begins each file with these counts of its iterations. This solver is explicit, and makes none.
_ITERATION_CHANNELS = ("ConvIter", "ConvError", "NumUJac")
_MAIN_CHANNELS = ("Wind1VelX", "RotSpeed", "BldPitch1", "RootMyb1", "TwrBsMyt")


class Simulation(Record):
    """A run's channels, with OpenFAST's names, units and signs: `simulation["TwrBsMyt"]` against `time_s`.

    `Solver.run` and `simulate` make it. It is an `io.Record`, so it can stand wherever a file's channels can.

    Args:
        channels: Each channel's name and unit.
        values: The samples, by channel in the order of `names` and then by time. They are kept as `values`.
        start_s: The time of the first sample, in s.
        step_s: The time between samples, in s.
        integration_step_s: The step that the solver took, in s. It is kept under this name.
    """

    def __init__(
        self,
        channels: Sequence[tuple[str, str]],
        values: NDArray[np.float32],
        start_s: float,
        step_s: float,
        integration_step_s: float,
    ) -> None:
        self.values: NDArray[np.float32] = values
        self.integration_step_s: float = integration_step_s

        def time_s() -> Floats:
            return start_s + step_s * np.arange(values.shape[1], dtype=float)

        names = [name for name, _ in channels]
        units = [unit for _, unit in channels]
        super().__init__(Path("simulation"), names, units, time_s, lambda indices: list(values[indices]))

    def __repr__(self) -> str:
        return f"<Simulation of {len(self.names)} channels, {self.time_s[0]:g} to {self.time_s[-1]:g} s>"

    def to_frame(self) -> pd.DataFrame:
        """The whole run as a table.

        Returns:
            A column for each channel, in the channel's own unit, with `time_s` as the index.
        """
        index = pd.Index(self.time_s, name="time_s")
        return pd.DataFrame(self.values.T, index=index, columns=self.names)

    def outb(self) -> bytes:
        """The run as an OpenFAST binary file, which holds each channel in 16 bits over its own range.

        Returns:
            The contents of the `.outb` file.
        """
        count = len(_ITERATION_CHANNELS)
        iterations = np.zeros((count, len(self.time_s)), np.float32)
        names = [*_ITERATION_CHANNELS, *self.names]
        units = ["-"] * count + self.units
        values = np.vstack([iterations, self.values])
        description = f"Simulated by windtwin {__version__}, with the channels of OpenFAST"
        return outb_bytes(names, units, self.time_s, values, description)

    def plot(
        self, names: str | Sequence[str] | None = None, axes: Sequence[Axes] | None = None
    ) -> list[Axes]:
        """Draw channels against time, one above the other.

        Args:
            names: One channel or several. By default they are the hub's wind, the rotor's speed, the pitch, the
                blade root's flap moment and the tower base's fore-aft moment.
            axes: One for each channel; by default those of a new figure.

        Returns:
            The axes.

        Raises:
            InputError: There is no such channel.
        """
        return super().plot(_MAIN_CHANNELS if names is None else names, axes)
