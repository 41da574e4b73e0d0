"""The controller's set points, from SCADA, the project file or the deck."""

from __future__ import annotations

from dataclasses import asdict

from windtwin._errors import concerning
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import json_text
from windtwin._units import RPM
from windtwin.control import SetPoints, identify_controller


def _from_deck(context: Context) -> SetPoints:
    deck = context.once(sources.deck)
    law, ratio = deck.controller, deck.gear_ratio
    generator_efficiency = law.efficiency / deck.gearbox_efficiency
    return SetPoints(
        rated_power_kw=law.rated_power_kw,
        max_rotor_rpm=law.max_rotor_rpm,
        min_rotor_rpm=law.min_rotor_rpm,
        max_generator_rpm=law.max_rotor_rpm * ratio,
        min_generator_rpm=law.min_rotor_rpm * ratio,
        optimal_tsr=law.optimal_tsr,
        fine_pitch_deg=min(law.pitch_table_deg),
        rated_generator_torque_knm=law.rated_power_kw
        / (generator_efficiency * law.max_rotor_rpm * ratio * RPM),
        pitch_table_wind_m_s=list(law.pitch_table_wind_m_s),
        pitch_table_deg=list(law.pitch_table_deg),
        reasons={"rated_wind_m_s": "a deck does not state it"},
    )


def _from_scada(context: Context) -> SetPoints:
    project = context.project
    if not project.scada:
        return SetPoints(
            reasons={key: "there is no SCADA" for key, v in asdict(SetPoints()).items() if v is None}
        )
    rows = context.once(sources.scada)
    with concerning(sources.scada_files(context)[0]):
        return identify_controller(
            rows,
            rotor_radius_m=project.turbine.radius_m,
            gear_ratio=project.turbine.gear_ratio,
            generator_efficiency=project.turbine.generator_efficiency,
        )


def _compute(context: Context) -> Outputs:
    project = context.project
    if project.model:
        return {"controller.json": json_text(asdict(_from_deck(context)) | {"source": "deck", "given": []})}
    found = _from_scada(context)
    given = project.controller.model_dump(exclude_none=True) if project.controller else {}
    if ratio := project.turbine.gear_ratio:
        given |= {
            key.replace("rotor", "generator"): rpm * ratio for key, rpm in given.items() if "rotor" in key
        }
    if "fine_pitch_deg" in given:
        found.pitch_table_wind_m_s, found.pitch_table_deg = [0.0], [given["fine_pitch_deg"]]
    found.reasons = {key: reason for key, reason in found.reasons.items() if key not in given}
    return {"controller.json": json_text(asdict(found) | given | {"source": "scada", "given": list(given)})}


def _check(context: Context) -> list[str]:
    if not context.project.scada:
        return []
    rows = context.once(sources.scada)
    when = (
        f" from {rows['time'].min():%Y-%m-%d} to {rows['time'].max():%Y-%m-%d}"
        if len(rows.get("time", ()))
        else ""
    )
    return [f"{len(rows):,} rows of SCADA{when}, with {', '.join(rows.columns)}"]


STAGE = Stage(
    lacks=lambda p: None if p.scada or p.model or p.controller else "[scada], [controller] or [model]",
    compute=_compute,
    check=_check,
    sections=("turbine", "scada", "controller", "model"),
    inputs=lambda context: sources.deck_files(context) or sources.scada_files(context),
)
