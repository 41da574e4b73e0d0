"""The steady solver, the study and the calibration, against CCBlade on the NREL 2.8-127."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from support import curve_errors
from windtwin import aero, calibration, control, openfast
from windtwin._pipeline.stages.study.settings import Study

AIR = aero.Air(shear_exponent=0.2)
STUDY_CURVES = 21


@pytest.fixture(scope="module")
def deck(shared):
    return openfast.read_deck(shared / "rotor/deck/NREL-2p8-127.fst")


@pytest.fixture(scope="module")
def ccblade(deck):
    """Thrust in kN at given operating points, of the same rotor with rigid blades, in four sectors as ours."""
    from wisdem.ccblade.ccblade import CCAirfoil, CCBlade

    rotor = deck.rotor
    inner = slice(1, -1)
    peer = CCBlade(
        rotor.hub_radius_m + rotor.span_m[inner],
        rotor.chord_m[inner],
        rotor.twist_deg[inner],
        [CCAirfoil(polar.alpha_deg, [], polar.cl, polar.cd) for polar in rotor.polars[inner]],
        rotor.hub_radius_m,
        rotor.radius_m,
        precone=rotor.precone_deg,
        tilt=rotor.shaft_tilt_deg,
        shearExp=AIR.shear_exponent,
        hubHt=rotor.hub_height_m,
        nSector=4,
        precurve=rotor.prebend_m[inner],
        precurveTip=rotor.prebend_m[-1],
    )

    def thrust_kn(points):
        conditions = points[["wind_m_s", "rotor_rpm", "pitch_deg"]].to_numpy().T
        return peer.evaluate(*conditions)[0]["T"] / 1e3

    return thrust_kn


def test_one_operating_point(race, deck, ccblade):
    rigid = replace(deck.rotor, structure=None)
    point = {"wind_m_s": 8, "rotor_rpm": 9.75, "pitch_deg": 0}
    points = pd.DataFrame([point], dtype=float)
    race(
        "one operating point, from nothing",
        lambda: aero.rotor_loads(rigid, AIR, **point).thrust_kn,
        "CCBlade",
        lambda: ccblade(points)[0],
        lambda ours, theirs: f"thrust differs by {abs(ours / theirs - 1):.1%}",
        rounds=30,
    )


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("size", [1, 10])
def test_curve(race, shared, deck, ccblade, size, threads):
    turbine = (deck.rotor, deck.controller, AIR)
    truth = pd.read_csv(shared / "rotor/openfast_curves.csv")
    power, thrust, pitch = curve_errors(control.steady_curves(*turbine, truth["wind_m_s"]), truth)
    winds_m_s = np.linspace(3, 25, 23 * size)
    settled = control.steady_curves(*turbine, winds_m_s)
    race(
        "a 23-point curve, with controller and bending",
        lambda: control.steady_curves(*turbine, winds_m_s, threads=threads),
        "CCBlade, given the points",
        lambda: ccblade(settled),
        lambda *_: f"against OpenFAST: power {power:.1%}, thrust {thrust:.1%}, pitch {pitch:.2f}°",
        size=size,
        threads=threads,
        rounds=30,
        peer_rounds=3,
    )


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("work", ["study", "calibration"])
def test_causes(race, deck, ccblade, work, threads):
    turbine = calibration.Turbine(rotor=deck.rotor, controller=deck.controller, air=AIR)
    settled = turbine.curves()
    biased = turbine.changed(wind_speed_scale=0.95)
    bins = biased.curves(np.arange(4, 22, 0.5), turbulence_intensity=0.12).assign(turbulence_intensity=0.12)

    def study():
        calibration.study(turbine, Study().model_dump(), threads=threads)
        return "as the curve"

    def calibrate():
        found = calibration.calibrate(turbine, bins, threads=threads).estimates["wind_speed_scale"]
        return f"{found.low:.3f} to {found.high:.3f} for a wind scale of 0.95"

    paths = {
        "study": (f"the study, {STUDY_CURVES} curves", study),
        "calibration": ("a calibration of five causes", calibrate),
    }
    race(
        *paths[work],
        "CCBlade, given the study's 483 points",
        lambda: ccblade(settled),
        lambda accuracy, _: accuracy,
        threads=threads,
        rounds=3,
        peer_share=1 / STUDY_CURVES,
    )
