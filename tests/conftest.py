import os
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from support import reference_data, windtwin_command

settings.register_profile("quick", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """One file asks for the demo at once, and other workers take the files that do without it meanwhile."""
    with_demo = {item.path for item in items if "demo" in item.fixturenames}

    def turn(item):
        if item.path.name == "test_docs.py":
            return 0
        return 2 if item.path in with_demo else 1

    items.sort(key=turn)


@pytest.fixture(scope="session")
def shared():
    return reference_data()


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder, after its run. All workers share it, so tests copy what they change."""
    base = tmp_path_factory.getbasetemp()
    common = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    pointer = common / "demo.txt"
    with FileLock(common / "demo.lock"):
        if not pointer.exists():
            folder = tmp_path_factory.mktemp("demo")
            done = windtwin_command("demo", "--out", folder)
            assert done.returncode == 0, done.stderr
            assert str(folder / "report.html") in done.stdout
            pointer.write_text(str(folder))
    return Path(pointer.read_text())


@pytest.fixture(scope="session")
def whole():
    """The demo's true turbine, with all that a run in time needs."""
    from windtwin._demo import gauges, operation, turbine
    from windtwin.turbine import Turbine, complete

    shape = turbine.Turbine()
    tower = replace(gauges.true_tower(shape), sections_z_m={"base": 0.0})
    rotor = operation.true_rotor(shape)
    return complete(Turbine(rotor=rotor, controller=operation.CONTROLLER, air=operation.AIR, tower=tower))
