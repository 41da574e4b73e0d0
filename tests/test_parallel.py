import os

import pytest

from windtwin import InputError, InputWarning
from windtwin._errors import warn
from windtwin._parallel import _map, keeping_refusals, parallel_map

KINDS = ["native", "python", "not thread-safe"]


@pytest.fixture(params=[False, True], ids=["in a host", "from the command line"])
def forking(request, monkeypatch):
    monkeypatch.setattr(_map, "_forking", request.param and hasattr(os, "fork"))
    return _map._forking


def halve(number):
    if number % 2:
        raise InputError(f"{number} is odd")
    return number // 2


@pytest.mark.parametrize("kind", KINDS)
def test_results_come_in_order_and_a_refusal_ends_all_unless_it_is_kept(forking, kind):
    assert list(parallel_map(halve, range(0, 200, 2), 2, kind=kind)) == list(range(100))
    with pytest.raises(InputError, match="1 is odd"):
        list(parallel_map(halve, range(100), 2, kind=kind))
    kept = list(parallel_map(keeping_refusals(halve), range(100), 2, kind=kind))
    assert kept[::2] == list(range(50))
    assert str(kept[99]) == "99 is odd"


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_command_line_forks_and_warnings_come_home(forking, kind):
    def work(_):
        warn("doubtful")
        return os.getpid()

    with pytest.warns(InputWarning, match="doubtful"):
        processes = set(parallel_map(work, range(100), 2, kind=kind))
    assert (os.getpid() not in processes) == (forking and kind != "native")


def test_items_are_drawn_only_a_little_ahead():
    items = iter(range(1000))
    results = parallel_map(abs, items, 2)
    assert next(results) == 0
    assert next(items) < 10
