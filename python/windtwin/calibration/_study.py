"""One cause of error at a time, after Table 1 in Galhardo et al."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd
from numpy.typing import ArrayLike

from windtwin.turbine import Turbine


def study(
    turbine: Turbine,
    changes: Mapping[str, Sequence[float]],
    wind_m_s: ArrayLike = range(3, 26),
    *,
    turbulence_intensity: ArrayLike = 0.0,
    threads: int = 0,
) -> pd.DataFrame:
    """Solve the curves under each cause of error alone.

    Args:
        turbine: The baseline.
        changes: The values to try, for any of the parameters of `Turbine.changed`.
        wind_m_s: The winds at the hub, in m/s.
        turbulence_intensity: As a fraction, one for all winds or one for each.
        threads: How many to use; 0 for every core.

    Returns:
        A row for each change, value and wind, with `change`, `value` and the columns of `Turbine.curves`.
        The unchanged turbine comes first, as the change "baseline".

    Raises:
        InputError: If a change is no parameter of `Turbine.changed`.
    """
    cases = [("baseline", 0.0)]
    for name, values in changes.items():
        cases += [(name, value) for value in values]
    tables = []
    for name, value in cases:
        variant = turbine if name == "baseline" else turbine.changed(**{name: value})
        tables.append(variant.curves(wind_m_s, turbulence_intensity=turbulence_intensity, threads=threads))
    table = pd.concat(tables, keys=cases, names=["change", "value"])
    return table.reset_index(["change", "value"]).reset_index(drop=True)
