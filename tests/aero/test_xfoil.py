import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from windtwin import InputError, InputWarning, aero, io

DATA = Path(__file__).parents[1] / "data/aero"


def require_xfoil():
    if shutil.which("xfoil"):
        return
    if os.environ.get("CI"):
        pytest.fail("xfoil is not on PATH")
    pytest.skip("xfoil is not on PATH")


@pytest.mark.filterwarnings("ignore:XFOIL did not converge")
def test_real_xfoil_repeats_the_reference_and_opens_a_pinched_edge(shared):
    require_xfoil()
    names = ["DU08-W-210", "DU97-W-300", "DU91-W2-250"]
    airfoils = [io.read_airfoil(shared / f"scan/airfoils/{name}.dat") for name in names]
    *polars, pinched = aero.xfoil_polars(airfoils, 6e6, 0.15)
    for name, polar in zip(names, polars, strict=False):
        truth = pd.read_csv(DATA / f"{name}_xfoil.csv").query("-5 <= alpha_deg <= 10")
        lift = np.interp(truth["alpha_deg"], polar.alpha_deg, polar.cl)
        np.testing.assert_allclose(lift, truth["cl"], atol=0.02)
    assert np.interp(4, pinched.alpha_deg, pinched.cl) == pytest.approx(0.84, abs=0.04)


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Makes a shell script the only `xfoil` on PATH."""

    def install(script):
        program = tmp_path / "xfoil"
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))

    return install


@pytest.mark.parametrize("script", ["/bin/sleep 60", "exit 0"])
def test_xfoil_that_hangs_or_writes_nothing_is_refused(stand_in, script):
    stand_in(script)
    with pytest.raises(InputError, match="only 0 angles for NACA 0012"):
        aero.xfoil_polars([aero.naca("0012")], 1e6, 0, time_limit_s=0.3)


def test_angles_that_xfoil_spoils_are_named_though_it_then_fails(stand_in):
    rows = [f"{angle} {angle / 10} 0.01 0.002 -0.05 0.1 0.1" for angle in np.arange(-20, 19.25, 0.5)]
    rows += ["19.5 ******* 0.01 0.002 -0.05 0.1 0.1", "20.0 2.0 0.01"]
    text = "\n".join(["alpha CL CD CDp CM Top_Xtr Bot_Xtr", "------ ------", *rows])
    stand_in(f"echo '{text}' > p.txt\nexit 1")
    with pytest.warns(InputWarning, match=r"did not converge for NACA 0012 at Re 1e\+06 at 19\.5, 20°"):
        (polar,) = aero.xfoil_polars([aero.naca("0012")], 1e6, 0)
    np.testing.assert_allclose(polar.cl, polar.alpha_deg / 10)
    assert set(polar.cm) == {-0.05}
