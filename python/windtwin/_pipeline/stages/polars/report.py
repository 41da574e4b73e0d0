"""The report on the polars."""

from __future__ import annotations

from windtwin._pipeline.report.parts import Chapter, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.polars import stage as polars


def chapter(context: Context) -> Chapter:
    project = context.project
    span, stored = context.table(polars.INDEX)["span_m"], polars.stored(context)
    figure, (lift, drag, circle) = panels(1, 3, 3.2)
    for share in (0.15, 0.3, 0.5, 0.7, 0.9):
        k = int((span - share * span.max()).abs().argmin())
        polar = stored[k]
        near = (polar.alpha_deg >= -10) & (polar.alpha_deg <= 20)
        lift.plot(polar.alpha_deg[near], polar.cl[near], label=f"{span[k]:.0f} m")
        drag.plot(polar.alpha_deg[near], polar.cd[near])
    circle.plot(polar.alpha_deg, polar.cl, "k", label="lift")
    circle.plot(polar.alpha_deg, polar.cd, "k--", label="drag")
    lift.set(xlabel="Angle of attack (°)", ylabel="Lift coefficient")
    drag.set(xlabel="Angle of attack (°)", ylabel="Drag coefficient", ylim=(0, 0.12))
    circle.set(
        xlabel="Angle of attack (°)", title=f"Full circle at {span[k]:.0f} m", xticks=range(-180, 181, 90)
    )
    lift.legend()
    circle.legend()
    delay = {"du-selig": "Du–Selig and Eggers", "snel": "Snel and Eggers", "none": "nothing"}[
        project.polars.stall_delay
    ]
    method = (
        f"Polars are predicted by {'XFOIL' if project.polars.solver == 'xfoil' else 'NeuralFoil'} "
        f"at each station's Reynolds and Mach number, with transition forced at "
        f"{project.polars.transition:.0%} of the chord. They are corrected for rotation by {delay}, and extended "
        "by Viterna's method."
    )
    text = "The polars are the deck's." if project.model else method
    return Chapter("Polars", [], [text, picture(figure, "Polars at five stations.")])
