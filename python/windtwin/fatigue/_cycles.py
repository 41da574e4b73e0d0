"""A signal's cycles, by rainflow counting after ASTM E1049: exact and unbinned.

The signal is reduced to its reversals. A range between two of them closes into a cycle once it lies within
the ranges before and after it. The reversals that are left at the end are the residue.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windtwin import _core
from windtwin._display import axes_or_new, summary
from windtwin._types import Floats
from windtwin.fatigue._options import Goodman, Residue, as_columns, counting_options

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FIELDS = ("range", "mean", "count", "start", "end")


class Cycles:
    """Counted cycles, as arrays of equal length. `count_cycles` makes them, and `+` joins two sets.

    Args:
        rows: A structured array with a field for each attribute.

    Attributes:
        range: From valley to peak, after any Goodman correction, in the signal's unit.
        mean: Midway between valley and peak, in the signal's unit.
        count: 1 for a whole cycle, and ½ for a half.
        start: The sample of the first reversal, counted from 0.
        end: The sample of the second reversal.
    """

    def __init__(self, rows: NDArray[Any]) -> None:
        self._rows = rows
        self.range: Floats = rows["range"]
        self.mean: Floats = rows["mean"]
        self.count: Floats = rows["count"]
        self.start: NDArray[np.int64] = rows["start"]
        self.end: NDArray[np.int64] = rows["end"]

    def __len__(self) -> int:
        return len(self._rows)

    def __add__(self, other: Cycles) -> Cycles:
        return Cycles(np.concatenate([self._rows, other._rows]))

    def __repr__(self) -> str:
        whole = int(np.count_nonzero(self.count == 1))
        return summary(self, whole=whole, half=len(self) - whole, largest_range=self.range.max(initial=0))

    def matrix(self, ranges: ArrayLike = 32, means: ArrayLike = 32) -> tuple[Floats, Floats, Floats]:
        """The rainflow matrix.

        Args:
            ranges: The number of range bins from zero, or their edges in the signal's unit.
            means: The number of bins of the mean, or their edges in the signal's unit.

        Returns:
            The counts, with a row for each range bin and a column for each bin of the mean. Then the edges
            of the ranges, and the edges of the means.

        Raises:
            InputError: If a cycle lies outside the edges.
        """
        range_edges = np.histogram_bin_edges(np.r_[0, self.range], ranges)
        mean_edges = np.histogram_bin_edges(self.mean, means)
        counts = _core.range_mean_matrix(self._rows, range_edges, mean_edges)
        return counts.reshape(len(range_edges) - 1, -1), range_edges, mean_edges

    def to_frame(self) -> pd.DataFrame:
        """The cycles as a table.

        Returns:
            A row for each cycle, with the columns `range`, `mean`, `count`, `start` and `end`.
        """
        import pandas as pd

        return pd.DataFrame({name: getattr(self, name) for name in _FIELDS})

    def plot(self, ax: Axes | None = None, *, unit: str = "", label: str | None = None) -> Axes:
        """Draw the load spectrum: each range against the number of cycles that reach it.

        Args:
            ax: The axes to draw on, or None for a new figure.
            unit: The signal's unit, for the axis label.
            label: The line's name in a legend.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        largest_first = np.argsort(-self.range)
        exceedances = np.cumsum(self.count[largest_first])
        ax.step(exceedances, self.range[largest_first], where="pre", label=label)
        ax.set_xscale("log")
        ax.set_xlabel("Cycles of this range or more")
        ax.set_ylabel(f"Range ({unit or 'unit of the signal'})")
        return ax


class CycleCounter:
    """The cycles of a signal that comes in pieces. Positions count from the first sample of all.

    Args:
        residue: How the ranges that never close are counted: as a "half" cycle each, closed as if the
            signal would "repeat", as a "full" cycle each, or not at all ("ignore").
        gate: Cycles of a smaller range are left out. It is in the signal's unit.
        goodman: A correction of each range for its mean, or None.
    """

    def __init__(
        self, *, residue: Residue = "half", gate: float = 0.0, goodman: Goodman | None = None
    ) -> None:
        self._counter = _core.CycleCounter(counting_options(residue, gate, goodman))
        self._shown = {"residue": residue, "gate": gate, "goodman": goodman}

    def __repr__(self) -> str:
        return summary(self, **self._shown)

    def add(self, signal: ArrayLike) -> Cycles:
        """Count the next samples.

        Args:
            signal: The samples of one channel, in the same unit as those before.

        Returns:
            The cycles that these samples close.

        Raises:
            InputError: If a sample is not finite. The counter is then unchanged.
        """
        return Cycles(self._counter.add(as_columns(signal)))

    def rest(self) -> Cycles:
        """Count the residue as if the signal ended here. More samples may be added afterwards.

        Returns:
            The cycles that `add` has not given yet.
        """
        return Cycles(self._counter.rest())


def count_cycles(
    signal: ArrayLike, *, residue: Residue = "half", gate: float = 0.0, goodman: Goodman | None = None
) -> Cycles:
    """Count every cycle of a signal.

    Args:
        signal: The samples of one channel, in any unit.
        residue: How the ranges that never close are counted: as a "half" cycle each, closed as if the
            signal would "repeat", as a "full" cycle each, or not at all ("ignore").
        gate: Cycles of a smaller range are left out. It is in the signal's unit.
        goodman: A correction of each range for its mean, or None.

    Returns:
        The closed cycles in the order in which they close, and then the residue.

    Raises:
        InputError: If a sample is not finite, or an option is out of its range.
    """
    counter = CycleCounter(residue=residue, gate=gate, goodman=goodman)
    return counter.add(signal) + counter.rest()
