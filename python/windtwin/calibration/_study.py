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
    """The curves under each `value` of each `change` alone, after those of the change "baseline"."""
    cases = [("baseline", 0.0), *((name, value) for name, values in changes.items() for value in values)]
    tables = [
        (turbine if name == "baseline" else turbine.changed(**{name: value})).curves(
            wind_m_s, turbulence_intensity=turbulence_intensity, threads=threads
        )
        for name, value in cases
    ]
    return (
        pd.concat(tables, keys=cases, names=["change", "value"])
        .reset_index(level=[0, 1])
        .reset_index(drop=True)
    )
