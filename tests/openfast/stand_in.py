"""Stands in for the OpenFAST program, to test all that surrounds it. The wind speed picks its behaviour.

Each run adds its wind and its process to the file `runs` beside the program.
"""

import os
import re
import struct
import sys
import time
from pathlib import Path

FAILING_M_S = 13
STOPPING_EARLY_M_S = 19
DELAYS_S = {17: 60, 18: 0.2}
UNITS = {"GenPwr": "kW", "BldPitch1": "deg", "RotSpeed": "rpm", "RtAeroFxh": "N", "OoPDefl1": "m"}
STEPS_A_TURN = 5


def write_result(path, channels, wind, steps):
    """A step a second. Every channel reads the wind, and one more once in each revolution."""
    units = [f"({UNITS.get(name, 'kN-m')})" for name in channels]
    labels = [label[:10].ljust(10) for label in ["Time", *channels, "(s)", *units]]
    content = struct.pack("<hiiddi", 3, len(channels), steps, 0, 1, 0) + "".join(labels).encode()
    for step in range(steps):
        phase = step % STEPS_A_TURN
        value = wind + 1 if phase == 0 else wind
        row = [360 * phase / STEPS_A_TURN if name == "Azimuth" else value for name in channels]
        content += struct.pack(f"<{len(row)}d", *row)
    path.write_bytes(content)


if sys.argv[1] == "-v":
    print(" OpenFAST-v" + os.environ.get("STAND_IN_VERSION", "5.0.0"))
    sys.exit()

text = "".join(path.read_text() for path in Path().glob("*.dat") if "Polar" not in path.name)
wind = float(re.search(r"^(\S+)\s+HWindSpeed", text, re.MULTILINE)[1])
with Path(__file__).with_name("runs").open("a") as log:
    print(wind, os.getpid(), file=log)
if wind == FAILING_M_S:
    print(" Running ElastoDyn.\n FAST_InitializeAll: the tower is made of cheese.\n Aborting OpenFAST.")
    sys.exit(1)
time.sleep(DELAYS_S.get(wind, 0))
channels = [name for name in re.findall(r'^"(\w+)"\s*$', text, re.MULTILINE) if name != "Mistyped"]
steps = 50 if wind == STOPPING_EARLY_M_S else 201
write_result(Path(sys.argv[1]).with_suffix(".outb"), channels, wind, steps)
