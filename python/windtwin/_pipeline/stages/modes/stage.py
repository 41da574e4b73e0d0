"""The structure's modes, beside those measured, and after any tuning to them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._errors import concerning
from windtwin._pipeline.inputs import sensors, tower
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import csv_text, json_text
from windtwin.sensing import match_modes, tune_structure
from windtwin.sensing._frequencies import DIRECTIONS, peaks_of, spectra
from windtwin.structure import Mode, Structure, find_modes


def tuned(context: Context) -> Structure:
    """For later stages, once this one has run."""
    return tower.load(context).scaled(**context.json("tuning.json"))


def _spectra(context: Context, samples: list[sensors.Sample]) -> pd.DataFrame:
    """The mean of the records' spectra, each scaled alike so that no storm outweighs the rest."""
    placed = sensors.sensors(sensors.section(context))
    with concerning(context.project.path):
        found = [spectra(s.signals, s.step_s, placed, s.downwind_deg) for s in samples]
    frequency = found[0][0][found[0][0] <= 8]
    table = {"frequency_hz": frequency}
    size = np.mean([density.sum() * f[1] for f, density in found])
    for k, direction in enumerate(DIRECTIONS):
        table[direction] = size * np.mean(
            [np.interp(frequency, f, d[k]) / (d.sum() * f[1]) for f, d in found], axis=0
        )
    return pd.DataFrame(table)


def _shapes(modes: list[Mode]) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(
            {"mode": number, "z_m": mode.fore_aft.z_m, "twist_rad": mode.twist_rad}
            | {
                f"{plane}_{name}": getattr(getattr(mode, plane), name)
                for plane in DIRECTIONS
                for name in ("displacement_m", "rotation_rad", "moment_knm", "shear_kn", "stress_mpa")
            }
        )
        for number, mode in enumerate(modes, start=1)
    )


def _compute(context: Context) -> Outputs:
    project = context.project
    section, structure = project.need(project.structure, "[structure]"), tower.load(context)
    with concerning(project.path):
        modes = find_modes(structure, section.modes)
    outputs: dict[str, str] = {}
    samples = sensors.some(context) if project.sensing else []
    matched = np.full(len(modes), np.nan)
    if samples:
        mean = _spectra(context, samples)
        peaks = peaks_of(mean["frequency_hz"].to_numpy(), mean[list(DIRECTIONS)].to_numpy().T)
        matched = match_modes(modes, peaks)
        outputs |= {"spectra.csv": csv_text(mean), "peaks.csv": csv_text(peaks)}
    measured = {(m.kind, m.order): hz for m, hz in zip(modes, matched, strict=True) if np.isfinite(hz)}
    for kind, given in zip(
        DIRECTIONS, (section.measured_fore_aft_hz, section.measured_side_side_hz), strict=True
    ):
        measured |= {(kind, order): hz for order, hz in enumerate(given, start=1)}

    factors: dict[str, float] = {}
    untuned = {(mode.kind, mode.order): mode.frequency_hz for mode in modes}
    if section.tune:
        context.progress.doing("tuning")
        with concerning(project.path):
            tuning = tune_structure(
                structure,
                section.tune,
                frequencies_hz=measured,
                sensors=sensors.sensors(project.sensing) if project.sensing else (),
                records=[(s.signals, s.step_s) for s in samples[:: len(samples) // 4 or 1]],
            )
        factors, modes = tuning.factors, find_modes(tuning.structure, section.modes)
    table = {
        "mode": range(1, len(modes) + 1),
        "frequency_hz": [round(mode.frequency_hz, 7) for mode in modes],
        "direction": [mode.kind for mode in modes],
        "order": [mode.order for mode in modes],
        "measured_hz": [round(measured.get((mode.kind, mode.order), np.nan), 4) for mode in modes],
        "untuned_hz": [round(untuned.get((mode.kind, mode.order), np.nan), 7) for mode in modes],
    }
    return outputs | {
        "modes.csv": csv_text(table),
        "mode_shapes.csv": csv_text(_shapes(modes)),
        "tuning.json": json_text(factors),
    }


def _check(context: Context) -> list[str]:
    nodes = tower.load(context).nodes_m
    return [f"{len(nodes) - 1} elements from {nodes[0]:g} m to {nodes[-1]:g} m"]


STAGE = Stage(
    lacks=tower.lacks,
    compute=_compute,
    check=_check,
    sections=(*tower.SECTIONS, "sensing"),
    inputs=lambda context: tower.files(context) + sensors.files(context),
)
