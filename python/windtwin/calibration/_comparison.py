"""A model set against binned measurements.

With the weights w of the bins in proportion to their rows, and the error e = model − measured in each:

    bias = Σ w e        RMS = √(Σ w e²)
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from windtwin._display import stacked_axes, summary
from windtwin._errors import InputError, suggestion
from windtwin.turbine import Turbine

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {
    "power_kw": "Power (kW)",
    "pitch_deg": "Pitch (°)",
    "rotor_rpm": "Rotor speed (rpm)",
    "thrust_kn": "Thrust (kN)",
    "torque_knm": "Torque (kN m)",
}
_TOWER_MOMENTS = ("_fore_aft_knm", "_side_side_knm")

# What counts as agreement. These are round figures, at about twice what a sound model and sensor differ by.
_MOST_POWER_BIAS = 0.03  # of the measured mean
_MOST_POWER_RMS = 0.05  # of the measured mean
_MOST_PITCH_RMS_DEG = 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """A model beside the measurements, bin by bin. `compare` makes one, and so does `comparison.csv`.

    Attributes:
        table: A row for each bin, with `wind_m_s`, `turbulence_intensity`, the count `rows`, and
            `measured_<name>` and `model_<name>` for each quantity.
    """

    table: pd.DataFrame

    def __repr__(self) -> str:
        return summary(self, bins=len(self.table), quantities=self.quantities, agrees=self.agrees)

    @property
    def quantities(self) -> list[str]:
        """The names of the quantities that are compared, such as `power_kw`."""
        measured = [name for name in self.table.columns if name.startswith("measured_")]
        return [name.removeprefix("measured_") for name in measured]

    @property
    def agrees(self) -> bool:
        """Whether power has a bias under 3 % and an RMS under 5 % of its mean, and any pitch an RMS under 1°."""
        if "power_kw" not in self.quantities:
            return False
        bias_kw, rms_kw, mean_kw = self._errors_of("power_kw")
        if not (abs(bias_kw) < _MOST_POWER_BIAS * mean_kw and rms_kw < _MOST_POWER_RMS * mean_kw):
            return False
        if "pitch_deg" not in self.quantities:
            return True
        _, rms_deg, _ = self._errors_of("pitch_deg")
        return rms_deg < _MOST_PITCH_RMS_DEG

    def errors(self) -> pd.DataFrame:
        """Sum up the model less the measurements, with each bin weighted by its rows.

        Returns:
            A row for each `quantity`, which is the index, with the `bias`, the `rms` and the `measured_mean`
            in that quantity's unit.
        """
        rows = [self._errors_of(name) for name in self.quantities]
        index = pd.Index(self.quantities, name="quantity")
        return pd.DataFrame(rows, index=index, columns=["bias", "rms", "measured_mean"])

    def _errors_of(self, name: str) -> tuple[float, float, float]:
        measured = self.table[f"measured_{name}"].to_numpy(float)
        known = ~np.isnan(measured)
        error = self.table[f"model_{name}"].to_numpy(float) - measured
        rows = self.table["rows"].to_numpy(float)[known]
        weight = rows / rows.sum()
        bias = error[known] @ weight
        rms = np.sqrt(error[known] ** 2 @ weight)
        return float(bias), float(rms), float(measured[known] @ weight)

    def plot(self, axes: Sequence[Axes] | None = None, *, quantity: str = "power_kw") -> list[Axes]:
        """Draw one quantity against the wind, with the model less the measurements below it.

        Args:
            axes: Two axes, in that order; by default those of a new figure.
            quantity: One of `quantities`.

        Returns:
            The two axes.

        Raises:
            InputError: If that quantity is not compared.
        """
        if quantity not in self.quantities:
            raise InputError(f"'{quantity}' is not compared; {suggestion(quantity, self.quantities)}")
        upper, lower = stacked_axes(axes, 2)
        wind_m_s = self.table["wind_m_s"]
        measured = self.table[f"measured_{quantity}"]
        model = self.table[f"model_{quantity}"]
        label = _LABELS.get(quantity, f"{quantity.removesuffix('_knm')} (kN m)")
        upper.plot(wind_m_s, measured, "ko", markersize=3, label="measured, binned")
        upper.plot(wind_m_s, model, label="model")
        upper.set_ylabel(label)
        upper.legend()
        lower.axhline(0, color="0.3", linewidth=0.8)
        lower.plot(wind_m_s, model - measured, ".-")
        unit = label[label.index("(") :]
        lower.set(xlabel="Wind (m/s)", ylabel=f"Model − measured {unit}")
        return [upper, lower]


def compare(turbine: Turbine, bins: pd.DataFrame, *, threads: int = 0) -> Comparison:
    """Run a model in the conditions of each measured bin, and set it beside the measurements.

    Args:
        turbine: The model.
        bins: `control.bin_by_wind` of the producing rows, with `wind_m_s`, `turbulence_intensity`, `rows` and
            optionally `air_density_kg_m3`. Power, pitch, rotor speed, thrust, torque and the tower's moments
            are compared where they are there under their names in `Turbine.curves`.
        threads: How many to use; 0 for every core.

    Returns:
        The comparison, whose table has the index of `bins`.
    """
    means = turbine.binned_means(bins, threads=threads)
    moments = [name for name in means.columns if name.endswith(_TOWER_MOMENTS)]
    table = bins[["wind_m_s", "turbulence_intensity", "rows"]].copy()
    for name in [*_LABELS, *moments]:
        if name in bins and bins[name].notna().any():
            table[f"measured_{name}"] = bins[name]
            table[f"model_{name}"] = means[name].to_numpy()
    return Comparison(table)
