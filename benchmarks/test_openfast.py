import itertools
import struct
import subprocess

from windtwin.openfast import Case, Deck, _cases, run_cases


def test_handling_cases(race, shared, tmp_path):
    """The solver is a script that copies a finished result, so that what is left is the handling."""
    deck = _cases.prepared(Deck.load(shared / "rotor/deck/NREL-2p8-127.fst"))
    names = deck.channels()
    labels = "".join(label.ljust(20) for label in ["Time", *names, *["(-)"] * (len(names) + 1)]).encode()
    head = (
        struct.pack("<hhiidd", 4, 20, len(names), 4001, 0, 0.05)
        + struct.pack("<f", 1) * 2 * len(names)
        + bytes(4)
    )
    (tmp_path / "result").write_bytes(head + labels + bytes(2 * 4001 * len(names)))
    program = tmp_path / "openfast"
    program.write_text(f'#!/bin/sh\n[ "$1" = -v ] || ln "{tmp_path}/result" "${{1%.fst}}.outb"\n')
    program.chmod(0o755)
    folders = (tmp_path / str(k) for k in itertools.count())

    def ours():
        begun = _cases.started(deck, seconds=200, rotor_rpm=10, pitch_deg=0)
        cases = (Case(str(k), _cases.in_steady_wind(begun, 4 + k / 100, 88, 0.2)) for k in range(1141))
        return sum(
            path.exists() for path in run_cases(cases, next(folders), executable=str(program), threads=1)
        )

    race(
        "handling 1141 OpenFAST cases",
        ours,
        "starting as many processes",
        lambda: [subprocess.run([program, "-v"], check=True) for _ in range(200)],
        lambda count, _: f"{count} results checked",
        rounds=1,
        peer_share=200 / 1141,
    )
