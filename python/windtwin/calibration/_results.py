"""What a calibration finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from windtwin._display import axes_or_new, summary
from windtwin.calibration._priors import PRIORS
from windtwin.turbine import BASELINE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PLAUSIBLE_CAUSE = "plausible cause"
_HIGHEST_SOUND_MISFIT = 1.5  # in tolerances; a model with nothing left out gives about 1


@dataclass(frozen=True, repr=False)
class Estimate:
    """One calibrated parameter, in the unit that its name states.

    Attributes:
        value: The most likely value.
        low: The lower end of its 95 % interval.
        high: The upper end.
        finding: "plausible cause", "no sign" or "not determined".
        correlations: Its correlation coefficient with each other parameter.
        confused_with: The parameters that the data cannot tell it from, which correlate beyond 0.8.
    """

    value: float
    low: float
    high: float
    finding: str
    correlations: dict[str, float]
    confused_with: list[str]

    def __repr__(self) -> str:
        return summary(
            self,
            value=self.value,
            low=self.low,
            high=self.high,
            finding=self.finding,
            confused_with=self.confused_with,
        )


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """The result of `calibrate`.

    Attributes:
        estimates: By the parameter's name.
        misfit: The root mean square of the residuals that are left, in tolerances.
        means: The calibrated model's ten-minute means, a row for each bin, as from `Turbine.binned_means`.
    """

    estimates: dict[str, Estimate]
    misfit: float
    means: pd.DataFrame

    def __repr__(self) -> str:
        values = {name: estimate.value for name, estimate in self.estimates.items()}
        return summary(self, **values, misfit=self.misfit, plausible_causes=self.plausible_causes)

    @property
    def plausible_causes(self) -> list[str]:
        """The names of the parameters whose finding is "plausible cause"."""
        return [name for name, estimate in self.estimates.items() if estimate.finding == PLAUSIBLE_CAUSE]

    @property
    def explains_measurements(self) -> bool:
        """Whether the misfit is at most 1.5. Above that, the causes fitted are not all there is."""
        return self.misfit <= _HIGHEST_SOUND_MISFIT

    def to_frame(self) -> pd.DataFrame:
        """List the estimates.

        Returns:
            A row for each `parameter`, which is the index, with `value`, `low`, `high`, `finding` and
            `confused_with`.
        """
        rows = [vars(estimate) for estimate in self.estimates.values()]
        index = pd.Index(list(self.estimates), name="parameter")
        return pd.DataFrame(rows, index=index).drop(columns="correlations")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each estimate with its 95 % interval, and the plausible causes in red.

        The parameters have different units, so each is drawn from its baseline in its default prior deviations.

        Args:
            ax: The axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        labels = []
        for row, (name, estimate) in enumerate(self.estimates.items()):
            points = (estimate.low, estimate.value, estimate.high)
            low, value, high = ((point - BASELINE[name]) / PRIORS[name] for point in points)
            colour = "C3" if estimate.finding == PLAUSIBLE_CAUSE else "C0"
            ax.plot([low, high], [row, row], color=colour)
            ax.plot(value, row, "o", color=colour)
            labels.append(f"{name} = {estimate.value:.3f}")
        ax.axvline(0, color="0.3", linewidth=0.8)
        ax.set_yticks(range(len(labels)), labels)
        ax.set_ylim(len(labels) - 0.5, -0.5)
        ax.set(xlabel="Change from the baseline (prior deviations)", ylabel="Parameter")
        return ax
