import itertools

import numpy as np
import pandas as pd
import pytest

from memory import peak_megabytes

PERIODS_A_YEAR = 52_596  # of ten minutes
TRUE_RATED_POWER_KW = 2800


def write_years_of_scada(campaign, folder, years):
    """The reference campaign's rows, repeated under new stamps, and a project that has only them."""
    rows = pd.read_csv(campaign / "scada.csv")
    rows = rows.iloc[np.arange(PERIODS_A_YEAR * years) % len(rows)]
    rows[rows.columns[0]] = pd.date_range("2010-01-01", periods=len(rows), freq="10min", tz="UTC")
    rows.to_csv(folder / "scada.csv", index=False)
    project = (campaign / "project.toml").read_text()
    scada_section = project[project.index("[scada]") : project.index("[structure]")]
    (folder / "project.toml").write_text(scada_section)


@pytest.mark.parametrize("size", [1, 10])
def test_years_of_scada(race, shared, tmp_path, size):
    write_years_of_scada(shared / "campaign", tmp_path, years=size)
    rounds = itertools.count()

    def identify_controller():
        # Each round has a folder of its own, so that no result is reused.
        out = tmp_path / f"out{next(rounds)}"
        return peak_megabytes("controller", tmp_path / "project.toml", "--out", out)

    def read_with_pandas():
        return pd.read_csv(tmp_path / "scada.csv", parse_dates=[0])

    def accuracy(peak, _):
        controller = pd.read_json(tmp_path / "out0/controller.json", typ="series")
        return f"{controller['rated_power_kw']:.1f} kW of {TRUE_RATED_POWER_KW}; {peak} MB"

    race(
        "`windtwin controller`, a year of SCADA",
        identify_controller,
        "pandas, reading alone",
        read_with_pandas,
        accuracy,
        size=size,
        rounds=3,
    )
