"""The command's peak memory, on Linux."""

import subprocess
import sys

_WRAPPED = """
import atexit, re
from windtwin._cli import main
atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]))
main()
"""


def peak_megabytes(*arguments):
    """Runs `windtwin` with the arguments."""
    done = subprocess.run(
        [sys.executable, "-c", _WRAPPED, *map(str, arguments)], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return round(int(done.stdout.split()[-1]) / 1024)
