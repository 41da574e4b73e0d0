from dataclasses import replace

import pytest
from hypothesis import settings

from support import reference_data, windtwin_command

settings.register_profile("quick", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The embedding's tests read the build folder, which CI later uses for the wheel while other tests run."""
    items.sort(key=lambda item: item.path.name != "test_embedding.py")


@pytest.fixture(scope="session")
def shared():
    return reference_data()


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder, after its run. Tests copy what they change."""
    folder = tmp_path_factory.mktemp("demo")
    done = windtwin_command("demo", "--out", folder)
    assert done.returncode == 0, done.stderr
    assert str(folder / "report.html") in done.stdout
    return folder


@pytest.fixture(scope="session")
def whole():
    """The demo's true turbine, with all that a run in time needs."""
    from windtwin._demo import gauges, operation, turbine
    from windtwin.turbine import Turbine, complete

    shape = turbine.Turbine()
    tower = replace(gauges.true_tower(shape), sections_z_m={"base": 0.0})
    rotor = operation.true_rotor(shape)
    return complete(Turbine(rotor=rotor, controller=operation.CONTROLLER, air=operation.AIR, tower=tower))
