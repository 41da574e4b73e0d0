"""Print one list of pyproject.toml's requirements: "build", "run", or an extra's."""

import sys
import tomllib
from pathlib import Path

BUILD_TOOLS = ["cmake>=3.22", "ninja"]  # an isolated build fetches these by itself, and ours is not isolated


def requirements(name: str) -> list[str]:
    settings = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
    if name == "build":
        return [*settings["build-system"]["requires"], *BUILD_TOOLS]
    if name == "run":
        return settings["project"]["dependencies"]
    return settings["project"]["optional-dependencies"][name]


if __name__ == "__main__":
    print(*requirements(sys.argv[1]), sep="\n")
