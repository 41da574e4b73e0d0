import re
from pathlib import Path

import numpy as np
import pytest

from commands import windtwin_command

ROOT = Path(__file__).resolve().parents[1]


def reference_data():
    """Its folder, which lies beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip(f"the reference data is not at {folder}")
    return folder


def code_blocks(page, language):
    """A page's examples, but for those under a comment that says why they are not run."""
    pattern = rf"^(<!-- not run: .* -->\n)?```{language}\n((?:.*\n)*?)```"
    return [code for excuse, code in re.findall(pattern, page.read_text("utf-8"), re.MULTILINE) if not excuse]


def refusal(*arguments):
    """The one message with which a command refuses its input."""
    done = windtwin_command(*arguments)
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
    (message,) = (line for line in done.stderr.splitlines() if line.startswith("error: "))
    return message


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def blade_errors(blade, truth, length):
    """RMS errors from 30 % to 95 % of the span, and the worst chord short of the last metre, as shares."""
    span = np.asarray(blade["span_m"])
    names = ("chord_m", "twist_deg", "thickness_ratio", "prebend_m")
    true = {name: np.interp(span, truth["span_m"], truth[name]) for name in names}
    error = {name: np.asarray(blade[name]) - true[name] for name in names}
    error["chord_m"] /= true["chord_m"]
    working = (span >= 0.3 * length) & (span <= 0.95 * length)
    worst = np.abs(error["chord_m"][span < length - 1]).max()
    return np.array([*(rms(error[name][working]) for name in names), worst])


def curve_errors(curves, truth):
    """The worst errors: power over itself, thrust over its peak, and pitch in degrees."""
    ours = curves.set_index("wind_m_s").loc[truth["wind_m_s"]].reset_index()
    return np.array(
        [
            np.abs(ours["power_kw"] / truth["power_kw"].to_numpy() - 1).max(),
            np.abs(ours["thrust_kn"] - truth["thrust_kn"].to_numpy()).max() / truth["thrust_kn"].max(),
            np.abs(ours["pitch_deg"] - truth["pitch_deg"].to_numpy()).max(),
        ]
    )


def edited(project, folder, *changes):
    """A copy of a project file in `folder`, with its data linked beside it and (old, new) texts replaced."""
    for entry in project.parent.iterdir():
        if entry.name == "data" and not (folder / entry.name).exists():
            (folder / entry.name).symlink_to(entry)
    text = project.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "project.toml").write_text(text)
    return folder / "project.toml"


def shared_project(project, folder, *changes, without=None, more=""):
    """An edited copy of a reference project, whose paths still lead to its data."""

    def absolute(match):
        found = "/" in match[1] or "." in match[1]
        return (
            f'"{(project.parent / match[1]).as_posix()}"'
            if found and any(project.parent.glob(match[1]))
            else match[0]
        )

    text = re.sub(r'"([^"\n]+)"', absolute, project.read_text())
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "project.toml").write_text((text.split(without)[0] if without else text) + more)
    return folder / "project.toml"
