"""The turbine's age and its site's weather, and the load set that covers them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import sources, turbine
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life.settings import Life
from windtwin._units import YEAR_S
from windtwin.fatigue import Weibull
from windtwin.life import Conditions, DesignClass, LoadPlan, Timeline
from windtwin.life._plan import YAW_ERRORS_DEG
from windtwin.life._timeline import RUNNING_M_S

YEAR_H = YEAR_S / 3600
WHOLE_YEAR = 0.9  # of rows; a year of SCADA always has some gaps
_THIRDS = (0.5, 1 / 6, 5 / 6)  # the middles of a distribution's thirds, the usual one first
_CLASS_WITHOUT_SITE = "IIA"


def settings(project: Project) -> Life:
    """A load set can be asked for without [life]."""
    return project.life or Life()


def design_class(project: Project) -> DesignClass | None:
    life = settings(project)
    if not (given := life.design_class):
        return None
    with concerning(f"{project.path}: [life] design_class"):
        if given.name:
            return DesignClass.named(given.name, life.design_life_years)
    return DesignClass(
        mean_wind_m_s=project.need(given.mean_wind_m_s, "[life.design_class] mean_wind_m_s"),
        reference_intensity=project.need(
            given.reference_intensity, "[life.design_class] reference_intensity"
        ),
        life_years=life.design_life_years,
    )


def long_term_wind(project: Project) -> Weibull | None:
    site = project.site
    return Weibull(site.weibull_scale_m_s, site.weibull_shape) if site.weibull_scale_m_s else None


def age(project: Project, last: pd.Timestamp | None, notes: list[str]) -> tuple[float, pd.Timestamp | None]:
    """In years, and when it is reached. `last` is the end of SCADA."""
    life = settings(project)
    end = pd.Timestamp(life.assessed, tz="UTC") if life.assessed else last
    if life.age_years and life.commissioned:
        raise InputError(f"{project.path}: [life] takes commissioned or age_years, not both")
    if life.age_years:
        years = life.age_years
    elif life.commissioned:
        since = project.need(end, "[life] assessed") - pd.Timestamp(life.commissioned, tz="UTC")
        years = since.total_seconds() / YEAR_S
    else:
        raise InputError(f"{project.path}: [life] needs commissioned or age_years")
    if years <= 0:
        raise InputError(
            f"{project.path}: [life] commissioned is not before the day of the assessment, {end:%Y-%m-%d}"
        )
    when = f" on {end:%Y-%m-%d}, from which the remaining years count" if end else ""
    notes.append(f"The turbine is {years:.2f} years old{when}.")
    return years, end


def stated_turbulence(project: Project, notes: list[str]) -> tuple[float, float]:
    """σ = a + b · wind, where the site's own is not logged."""
    life, design = settings(project), design_class(project)
    if life.turbulence_intensity or not design:
        intensity = project.need(
            life.turbulence_intensity, "[scada.columns] wind_std_m_s or [life] turbulence_intensity"
        )
        notes.append(
            f"The site's turbulence intensity is not logged, and is taken as {intensity:.1%} in all winds."
        )
        return 0.0, intensity
    notes.append(
        "The site's turbulence is not logged, and is taken as the design class's, which is high for most sites."
    )
    return design.sigma_m_s


@dataclass(frozen=True, eq=False)
class Log:
    """SCADA within the turbine's life. It has a `wind_std_m_s`, which is missing where the anemometer was stuck."""

    rows: pd.DataFrame
    period_s: float
    age_years: float


def log(context: Context, notes: list[str]) -> Log:
    project = context.project
    rows, period = context.once(sources.timed_scada)
    if not pd.Timedelta("5min") <= period <= pd.Timedelta("15min"):
        warn(
            f"SCADA's rows are {period.total_seconds():g} s apart, but loads are for ten-minute means and deviations."
        )
    years = np.inf
    if project.life:
        years, end = age(project, rows["time"].iloc[-1] + period, notes)
        assert end is not None
        within = rows["time"].between(end - pd.Timedelta(seconds=years * YEAR_S) - period, end, "left")
        if outside := int((~within).sum()):
            notes.append(
                f"{outside:,} rows of SCADA are from before commissioning or after the assessment, and are left out."
            )
        rows = rows[within]
    if "wind_std_m_s" in rows:
        is_stuck = (rows["wind_std_m_s"] <= 0) & (rows["wind_m_s"] >= 1)
        sigma = rows["wind_std_m_s"].mask(is_stuck)
    else:
        level, slope = stated_turbulence(project, notes)
        sigma = level + slope * rows["wind_m_s"].clip(lower=0.1)
    return Log(rows.assign(wind_std_m_s=sigma), period.total_seconds(), years)


def logged_timeline(context: Context, logged: Log) -> Timeline:
    """In the true wind, where the model has found the anemometer's scale."""
    scale = turbine.anemometer_scale(context)
    rows = logged.rows.assign(
        wind_m_s=scale * logged.rows["wind_m_s"], wind_std_m_s=scale * logged.rows["wind_std_m_s"]
    )
    with concerning(sources.scada_files(context)[0]):
        return Timeline.from_scada(rows, period_s=logged.period_s)


def running_range_m_s(project: Project) -> tuple[float, float]:
    low, high = settings(project).wind_range_m_s or RUNNING_M_S
    if not 0 <= low < high:
        raise InputError(f"{project.path}: [life] wind_range_m_s must rise from zero or more")
    return max(low, 1.0), high


def _site(context: Context, design: DesignClass | None) -> Conditions:
    project = context.project
    yaw = turbine.whole(context).air.yaw_deg + project.site.yaw_error_deg
    densities: tuple[float, ...] = (project.site.air_density_kg_m3,)
    errors: tuple[float, ...] = YAW_ERRORS_DEG
    if project.scada:
        logged = log(context, [])
        with concerning(sources.scada_files(context)[0]):
            turbulence = Conditions.of_site(logged_timeline(context, logged))
        running = logged.rows[logged.rows["power_kw"] > 0]
        if len(running):
            densities = tuple(np.quantile(sources.air_density(project, running), _THIRDS).round(3).tolist())
        if "yaw_error_deg" in running and running["yaw_error_deg"].notna().any():
            errors = tuple(((running["yaw_error_deg"] + 180) % 360 - 180).quantile(_THIRDS).round(1))
            if project.site.yaw_error_deg:
                warn(
                    "[site] yaw_error_deg is added to SCADA's yaw errors, as an offset that the vane does not see."
                )
    elif design or project.life:
        turbulence = Conditions(sigma_m_s=stated_turbulence(project, []))
    else:
        warn(
            f"The project has no site turbulence or design class, so the load set is that of class {_CLASS_WITHOUT_SITE}."
        )
        turbulence = Conditions.of_class(DesignClass.named(_CLASS_WITHOUT_SITE))
    return replace(
        turbulence,
        density_kg_m3=densities,
        shear_exponent=project.site.shear_exponent,
        yaw_deg=tuple(yaw + error for error in errors),
    )


def load_plan(context: Context) -> LoadPlan:
    project, chosen, life = context.project, context.project.simulation, settings(context.project)
    design = design_class(project)
    return LoadPlan(
        site=_site(context, design),
        design=Conditions.of_class(design) if design else None,
        running_m_s=running_range_m_s(project),
        seeds=chosen.seeds,
        seed=chosen.seed,
        seconds=chosen.seconds,
        transient_s=chosen.transient_s,
        longest_step_s=chosen.longest_step_s,
        stop_pitch_rate_deg_s=project.controller.stop_pitch_rate_deg_s if project.controller else None,
        blade_exponent=life.blade_exponent,
        steel_exponent=life.steel_exponent,
    )
