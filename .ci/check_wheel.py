"""Check what the wheel and the sdist in a folder hold, then run the wheel's demo away from the checkout."""

import os
import subprocess
import sys
import tarfile
import tempfile
import venv
import zipfile
from pathlib import Path

SHIPPED = ("py.typed", "_core.pyi", "licenses/nanoflann.txt", "licenses/pybind11.txt")


def main(folder: Path) -> None:
    (wheel,), (sdist,) = folder.resolve().glob("*.whl"), folder.glob("*.tar.gz")
    with zipfile.ZipFile(wheel) as archive:
        for name in SHIPPED:
            if not archive.read(f"windtwin/{name}") and name != "py.typed":
                sys.exit(f"{wheel.name}: {name} is empty")
        if strays := [name for name in archive.namelist() if not name.startswith(("windtwin/", "windtwin-"))]:
            sys.exit(f"{wheel.name} holds {strays}")
    with tarfile.open(sdist) as source:
        held = {Path(*Path(name).parts[1:]) for name in source.getnames()}
    if missing := {path for part in ("cpp", "bindings") for path in Path(part).rglob("*.*")} - held:
        sys.exit(f"{sdist.name} lacks {sorted(missing)}")
    with tempfile.TemporaryDirectory() as away:
        venv.create(away, with_pip=True)
        scripts = Path(away, "Scripts" if os.name == "nt" else "bin")
        subprocess.run(
            [scripts / "python", "-m", "pip", "install", "--quiet", "--no-compile", wheel],
            check=True,
            cwd=away,
        )
        subprocess.run([scripts / "windtwin", "demo", "--out", "demo"], check=True, cwd=away)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
