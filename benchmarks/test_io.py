import numpy as np
import pandas as pd
import pytest

from memory import peak_megabytes


@pytest.mark.parametrize("size", [1, 10])
def test_years_of_scada(race, shared, tmp_path, size):
    rows = pd.read_csv(shared / "campaign/scada.csv")
    rows = rows.iloc[np.arange(52_596 * size) % len(rows)]
    rows[rows.columns[0]] = pd.date_range("2010-01-01", periods=len(rows), freq="10min", tz="UTC")
    rows.to_csv(tmp_path / "scada.csv", index=False)
    text = (shared / "campaign/project.toml").read_text()
    (tmp_path / "project.toml").write_text(text[text.index("[scada]") : text.index("[structure]")])
    outs = iter(range(9))
    race(
        "`windtwin controller`, a year of SCADA",
        lambda: peak_megabytes(
            "controller", tmp_path / "project.toml", "--out", tmp_path / f"out{next(outs)}"
        ),
        "pandas, reading alone",
        lambda: pd.read_csv(tmp_path / "scada.csv", parse_dates=[0]),
        lambda peak, _: (
            f"{pd.read_json(tmp_path / 'out0/controller.json', typ='series')['rated_power_kw']:.1f} kW of 2800; {peak} MB"
        ),
        size=size,
        rounds=3,
    )
