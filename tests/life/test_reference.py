"""The life of a model from a scan or from SCADA alone, against that of the simulated turbine's true deck."""

from dataclasses import replace

import numpy as np
import pytest

import windtwin
from windtwin import life
from windtwin._pipeline.inputs import service, turbine
from windtwin._pipeline.project import load_project
from windtwin._pipeline.stage import Context
from windtwin._progress import Progress
from windtwin.turbine import rated_wind_m_s

LOCATIONS = ["blade_root_flap", "blade_root_edge", "tower_base"]


def consumed_as_a_load(project, out):
    """The m-th root of the best estimate, as the stage `life` finds it, but from a tenth of its running cases."""
    context = Context(load_project(project), windtwin.run(project, out, "turbine"), Progress(False))
    model = turbine.whole(context)
    plan = replace(service.load_plan(context), winds=7, seeds=2, idling_m_s=(10.0,))
    log = service.log(context, [])
    served = life.Service.at_site(
        plan,
        age_years=log.age_years,
        rated_wind_m_s=rated_wind_m_s(model),
        log=log,
        wind_speed_scale=turbine.anemometer_scale(context),
        design_class=service.design_class(context.project),
    )
    # Of the assumptions, only this one moves the best estimate. The others only widen the interval.
    variations = None
    if model.is_assumed("individual_pitch"):
        origins = {"individual_pitch": model.origins["individual_pitch"]}
        variations = life.vary_assumptions(replace(model, origins=origins), plan)
    strengths = {name: life.Strength(location=name) for name in LOCATIONS}
    lives = life.assess_simulated_life(
        life.simulate_load_set(model, plan), served, strengths, variations
    ).lives
    return lives["consumed"] ** (1 / lives["m"])


@pytest.fixture(scope="module")
def truth(shared, tmp_path_factory):
    return consumed_as_a_load(shared / "dynamics/life_true.toml", tmp_path_factory.mktemp("true"))


def test_the_life_from_a_scan_and_scada_is_within_four_per_cent(shared, truth, tmp_path):
    found = consumed_as_a_load(shared / "dynamics/life_twin.toml", tmp_path)
    np.testing.assert_allclose(found, truth, rtol=0.04)


def test_the_life_from_scada_alone_is_within_five_per_cent(shared, truth, tmp_path):
    found = consumed_as_a_load(shared / "dynamics/life_generic.toml", tmp_path)
    np.testing.assert_allclose(found, truth, rtol=0.05)
