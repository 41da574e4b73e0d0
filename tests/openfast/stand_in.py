"""Stands in for the OpenFAST program, to test all that surrounds it. The wind speed picks its behaviour."""

import os
import re
import struct
import sys
import time
from pathlib import Path

if sys.argv[1] == "-v":
    print(" OpenFAST-v" + os.environ.get("STAND_IN_VERSION", "5.0.0"))
    sys.exit()
texts = [path.read_text() for path in Path().glob("*.dat") if "Polar" not in path.name]
wind = float(re.search(r"^(\S+)\s+HWindSpeed", "".join(texts), re.MULTILINE)[1])
with open(os.environ["STAND_IN_LOG"], "a") as log:
    print(wind, os.getpid(), file=log)
if wind == 13:
    print(" Running ElastoDyn.\n FAST_InitializeAll: the tower is made of cheese.\n Aborting OpenFAST.")
    sys.exit(1)
time.sleep({17: 60, 18: 0.4}.get(wind, 0))
names = [
    name for text in texts for name in re.findall(r'^"(\w+)"\s*$', text, re.MULTILINE) if name != "Mistyped"
]
units = {"GenPwr": "kW", "BldPitch1": "deg", "RotSpeed": "rpm", "RtAeroFxh": "N", "OoPDefl1": "m"}
labels = ["Time", *names, "(s)", *(f"({units.get(name, 'kN-m')})" for name in names)]
steps = 50 if wind == 19 else 201
rows = [
    [72.0 * k % 360 if name == "Azimuth" else wind + (k % 5 == 0) for name in names] for k in range(steps)
]
head = (
    struct.pack("<hiiddi", 3, len(names), steps, 0, 1, 0)
    + "".join(label[:10].ljust(10) for label in labels).encode()
)
Path(sys.argv[1]).with_suffix(".outb").write_bytes(
    head + b"".join(struct.pack(f"<{len(row)}d", *row) for row in rows)
)
