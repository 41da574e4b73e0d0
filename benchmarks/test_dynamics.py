import itertools
import shutil

import pytest

from windtwin import io, openfast
from windtwin._parallel import parallel_map
from windtwin.dynamics import Case, Solver, Turbulence, WindFile
from windtwin.fatigue import damage_equivalent_load
from windtwin.openfast import Deck, run_cases

DECK = "rotor/deck/NREL-2p8-127.fst"


@pytest.mark.skipif(not shutil.which("openfast"), reason="OpenFAST is not on PATH")
def test_a_run_beside_openfast(race, shared, tmp_path):
    """Both read the deck and the wind, and write an .outb file."""
    case = Case(wind=WindFile(shared / "dynamics/running_14.bts"))
    deck = openfast.link_controller(Deck.load(shared / DECK))
    turbine = openfast.read_turbine(shared / DECK)
    theirs = openfast.simulation_case("a", openfast.instrument_deck(deck), turbine, case)

    def ours():
        (tmp_path / "ours.outb").write_bytes(Solver(openfast.read_turbine(shared / DECK)).run(case).outb())
        return tmp_path / "ours.outb"

    def accuracy(*paths):
        records = [io.read_record(path) for path in paths]
        misses = [
            abs(damage_equivalent_load(records[0][name], m) / damage_equivalent_load(records[1][name], m) - 1)
            for name, m in (("RootMyb1", 10), ("RootMxb1", 10), ("TwrBsMyt", 4))
        ]
        return f"blade and tower DELs within {max(misses):.1%}"

    race(
        "660 s in turbulence, from the deck to an .outb",
        ours,
        "OpenFAST 5",
        lambda: next(iter(run_cases([theirs], tmp_path / "cases", threads=1))),
        accuracy,
        peer_rounds=1,
    )


def test_runs_on_two_threads(race, shared):
    solver = Solver(openfast.read_turbine(shared / DECK))
    cases = [
        Case(wind=WindFile(shared / f"dynamics/running_{wind}.bts")) for wind in ("06", "10", "14", "20")
    ]

    def files(threads):
        return list(parallel_map(lambda case: solver.run(case).outb(), 8 * cases, threads))

    race(
        "32 such runs of one turbine, from .bts to .outb",
        lambda: files(2),
        "itself on one thread",
        lambda: files(1),
        lambda two, one: "the same bits" if two == one else "DIFFERENT",
        threads=2,
        rounds=4,
    )


def test_making_turbulence(race, shared):
    turbine = openfast.read_turbine(shared / DECK)
    solver = Solver(turbine)
    seeds = itertools.count()
    rotor = {"hub_height_m": turbine.rotor.hub_height_m, "radius_m": turbine.rotor.radius_m}
    race(
        "ten minutes of Kaimal turbulence",
        lambda: Turbulence(14.0, 0.15, next(seeds)).field(**rotor),
        "one run alone",
        lambda: solver.run(Case(wind=WindFile(shared / "dynamics/running_14.bts"))),
        lambda field, _: f"{len(field.y_m)} × {len(field.z_m)} points",
    )
