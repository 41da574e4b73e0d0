import os
import shutil

import numpy as np
import pandas as pd
import pytest

from windtwin import InputError, aero, io


@pytest.mark.filterwarnings("ignore:XFOIL did not converge")
def test_real_xfoil_repeats_the_reference_and_opens_a_pinched_edge(shared):
    if not shutil.which("xfoil"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("xfoil is not on PATH")
    names = ["DU08-W-210", "DU97-W-300", "DU91-W2-250"]
    *polars, pinched = aero.xfoil_polars(
        [io.read_airfoil(shared / f"scan/airfoils/{name}.dat") for name in names], 6e6, 0.15
    )
    for name, polar in zip(names, polars, strict=False):
        truth = pd.read_csv(shared / f"polars/{name}_xfoil.csv").query("-5 <= alpha_deg <= 10")
        np.testing.assert_allclose(
            np.interp(truth["alpha_deg"], polar.alpha_deg, polar.cl), truth["cl"], atol=0.02
        )
    assert np.interp(4, pinched.alpha_deg, pinched.cl) == pytest.approx(0.84, abs=0.04)


@pytest.mark.parametrize("script", ["/bin/sleep 60", "exit 0"])
def test_xfoil_that_hangs_or_writes_nothing_is_refused(tmp_path, monkeypatch, script):
    (tmp_path / "xfoil").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "xfoil").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="only 0 angles for NACA 0012"):
        aero.xfoil_polars([aero.naca("0012")], 1e6, 0, time_limit_s=0.3)
