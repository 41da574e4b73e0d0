"""Running the command line as users do: in a process of its own, with its exit code and both streams.

Importing pandas, SciPy and matplotlib takes longer than most commands in these tests. So on Linux each command's
process is forked from a server that has imported them once, and has run nothing.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PRELOADED = [
    "h5py",
    "jinja2",
    "laspy",
    "matplotlib.backends.backend_agg",
    "matplotlib.figure",
    "neuralfoil",
    "pandas",
    "pyarrow.csv",
    "pyarrow.parquet",
    "pytest",
    "scipy.interpolate",
    "scipy.optimize",
    "scipy.signal",
    "scipy.stats",
    "windtwin._cli",
    "windtwin._pipeline.runner",
]


def windtwin_command(*arguments, cwd=None, **options):
    """As `subprocess.run`. Any option but `cwd` gets a fresh interpreter."""
    words = [str(argument) for argument in arguments]
    if options or sys.platform != "linux":
        command = [sys.executable, "-m", "windtwin", *words]
        return subprocess.run(command, capture_output=True, text=True, check=False, cwd=cwd, **options)
    server = multiprocessing.get_context("forkserver")
    server.set_forkserver_preload(PRELOADED)
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, "stdout"), Path(folder, "stderr")]
        place = Path(cwd or ".").resolve()
        child = server.Process(target=_run_command, args=(words, place, dict(os.environ), streams))
        child.start()
        try:
            child.join()
        finally:
            child.kill()
        stdout, stderr = (stream.read_text() for stream in streams)
    return subprocess.CompletedProcess(words, child.exitcode, stdout, stderr)


def _run_command(words, cwd, environment, streams):
    from windtwin._cli import main

    for descriptor, path in enumerate(streams, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["windtwin", *words]
    main()
