import itertools
import struct
import subprocess

from windtwin.openfast import Case, Deck, prepare_deck, run_cases

CASES = 1141
PEER_PROCESSES = 200
STEPS = 4001


def empty_result(channels):
    """An .outb file of 200 s, in which every channel is zero."""
    count = len(channels)
    head = struct.pack("<hhiidd", 4, 20, count, STEPS, 0, 0.05)
    scales = struct.pack("<f", 1) * 2 * count
    labels = ["Time", *channels] + ["(-)"] * (count + 1)
    text = "".join(label.ljust(20) for label in labels)
    return head + scales + bytes(4) + text.encode() + bytes(2 * STEPS * count)


def test_handling_cases(race, shared, tmp_path):
    """The solver is a script that links a finished result, so that what is left is the handling."""
    deck = prepare_deck(Deck.load(shared / "rotor/deck/NREL-2p8-127.fst")).set("main", {"TMax": 200.0})
    (tmp_path / "result").write_bytes(empty_result(deck.channels()))
    program = tmp_path / "openfast"
    program.write_text(f'#!/bin/sh\n[ "$1" = -v ] || ln "{tmp_path}/result" "${{1%.fst}}.outb"\n')
    program.chmod(0o755)
    folders = (tmp_path / str(k) for k in itertools.count())

    def case(number):
        wind = {"WindType": 1, "HWindSpeed": 4 + number / 100, "RefHt": 88.0, "PLExp": 0.2}
        return Case(str(number), deck.set("InflowWind", wind))

    def ours():
        results = run_cases(map(case, range(CASES)), next(folders), executable=str(program), threads=1)
        return sum(path.exists() for path in results)

    def theirs():
        for _ in range(PEER_PROCESSES):
            subprocess.run([program, "-v"], check=True)

    race(
        f"handling {CASES} OpenFAST cases",
        ours,
        "starting as many processes",
        theirs,
        lambda count, _: f"{count} results checked",
        rounds=1,
        peer_share=PEER_PROCESSES / CASES,
    )
