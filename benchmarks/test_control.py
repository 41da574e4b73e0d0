import numpy as np
import pandas as pd
import pytest

from support import curve_errors
from windtwin import aero, calibration, control, openfast
from windtwin._pipeline.stages.study.settings import Study

AIR, WINDS = aero.Air(shear_exponent=0.2), np.arange(3.0, 26)


@pytest.fixture(scope="module")
def deck(shared):
    return openfast.read_deck(shared / "rotor/deck/NREL-2p8-127.fst")


@pytest.fixture(scope="module")
def ccblade(deck):
    """Thrust in kN at given operating points, of the same rotor with rigid blades, in four sectors as ours."""
    from wisdem.ccblade.ccblade import CCAirfoil, CCBlade

    rotor, inner = deck.rotor, slice(1, -1)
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
    return lambda points: (
        peer.evaluate(*points[["wind_m_s", "rotor_rpm", "pitch_deg"]].to_numpy().T)[0]["T"] / 1e3
    )


def test_one_operating_point(race, deck, ccblade):
    rigid, point = (
        aero.Rotor(**deck.rotor.__getstate__() | {"structure": None}),
        {"wind_m_s": 8, "rotor_rpm": 9.75, "pitch_deg": 0},
    )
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
    truth, winds = pd.read_csv(shared / "rotor/openfast_curves.csv"), np.linspace(3, 25, 23 * size)
    settled = control.steady_curves(deck.rotor, deck.controller, AIR, winds)
    power, thrust, pitch = curve_errors(
        control.steady_curves(deck.rotor, deck.controller, AIR, truth["wind_m_s"]), truth
    )
    race(
        "a 23-point curve, with controller and bending",
        lambda: control.steady_curves(deck.rotor, deck.controller, AIR, winds, threads=threads),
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
    settled, winds = turbine.curves(WINDS), np.arange(4, 22, 0.5)
    bins = (
        turbine.changed(wind_speed_scale=0.95)
        .curves(winds, turbulence_intensity=0.12)
        .assign(turbulence_intensity=0.12)
    )
    calls = {
        "study": lambda: calibration.study(turbine, Study().model_dump(), threads=threads),
        "calibration": lambda: calibration.calibrate(turbine, bins, threads=threads).estimates[
            "wind_speed_scale"
        ],
    }
    race(
        {"study": "the study, 21 curves", "calibration": "a calibration of five causes"}[work],
        calls[work],
        "CCBlade, given the study's 483 points",
        lambda: ccblade(settled),
        lambda found, _: (
            "as the curve"
            if work == "study"
            else f"{found.low:.3f} to {found.high:.3f} for a wind scale of 0.95"
        ),
        threads=threads,
        rounds=3,
        peer_share=1 / 21,
    )
