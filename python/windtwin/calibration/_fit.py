"""The causes fitted together, by generalised least squares with priors.

Each cause is counted as x, its distance from the baseline in prior deviations. The fit minimises

    Σ |W (model − measured)|² + |x|²

over the measured quantities, where W whitens a quantity's residuals by its tolerances. With J the slopes of
the first term, the covariance of x is (JᵀJ + I)⁻¹. Means show only the square of a yaw error, so for the yaw
x is that square, and is never negative.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from windtwin._errors import InputError, suggestion
from windtwin._types import Flags, Floats
from windtwin.calibration._priors import PRIORS, YAW
from windtwin.calibration._results import PLAUSIBLE_CAUSE, Calibration, Estimate
from windtwin.calibration._tolerances import TOLERANCES, whitening
from windtwin.turbine import BASELINE, Turbine

_FEWEST_BINS = 5  # of a quantity: as many as there are causes

# Slopes are taken over these spans of x, which were chosen by trial. They are wide enough to pass the model's
# small bumps, which would else look like evidence.
_SLOPE_SPAN = 0.3
_OWN_SLOPE_SPANS = {YAW: 0.4, "wind_speed_scale": 0.1}
_FURTHEST = 9  # prior deviations
_LARGEST_SHARE = 0.45  # by which a scale or the polars may change, so that the turbine still runs
_SHARES = ("chord_scale", "polar_degradation", "wind_speed_scale")
# The search ends early, as an interval is far wider than the last steps would be.
_STEP_TOLERANCE = 3e-3
_COST_TOLERANCE = 1e-2
_MOST_STEPS = 8

# Standard deviations of a sound anemometer and of well-predicted lift. No amount of data shows less.
_RESOLUTION = {"wind_speed_scale": 0.005, "polar_degradation": 0.015}
_SIGNIFICANCE = 0.05  # for intervals of 95 %
_INTERVAL_DEVIATIONS = 1.96  # either way, for the same
_CONFUSED_FROM = 0.8  # the correlation beyond which two causes stand in for each other
_UNDETERMINED_FROM = 0.8  # the share of its prior deviation that a cause keeps if the data says little


class _Problem:
    """The least-squares problem. Its `steps` are the x of each cause in `names`."""

    def __init__(
        self,
        turbine: Turbine,
        bins: pd.DataFrame,
        priors: dict[str, float],
        *,
        controller_from_scada: bool,
        threads: int,
    ) -> None:
        self.turbine = turbine
        self.bins = bins
        self.priors = priors
        self.names = list(priors)
        self.signed: Flags = np.array([name != YAW for name in priors])
        self.controller_from_scada = controller_from_scada
        self.threads = threads
        self.measured: dict[str, tuple[Flags, Floats]] = {}
        for name in TOLERANCES:
            if name in bins and bins[name].count() >= _FEWEST_BINS:
                known = bins[name].notna().to_numpy()
                self.measured[name] = known, whitening(bins[known], name)
        # The solver asks for slopes where it has just asked for residuals, so the last ones are kept.
        self._last: tuple[Floats, Floats] | None = None

    def values_at(self, steps: Floats) -> dict[str, float]:
        values = {}
        for name, step in zip(self.names, steps, strict=True):
            deviations = np.sqrt(max(step, 0)) if name == YAW else step
            values[name] = float(BASELINE[name] + self.priors[name] * deviations)
        return values

    def means_at(self, steps: Floats) -> pd.DataFrame:
        values = self.values_at(steps)
        model = self.turbine
        if self.controller_from_scada:
            model = model.with_anemometer(values.get("wind_speed_scale", 1.0))
        return model.changed(**values).binned_means(self.bins, threads=self.threads)

    def residuals(self, steps: Floats) -> Floats:
        """The whitened misses of each quantity, and then the steps themselves."""
        if self._last is not None and np.array_equal(self._last[0], steps):
            return self._last[1]
        means = self.means_at(steps)
        parts = []
        for name, (known, weights) in self.measured.items():
            misses = means[name].to_numpy() - self.bins[name].to_numpy()
            parts.append(weights @ misses[known])
        residuals = np.concatenate([*parts, steps])
        self._last = steps, residuals
        return residuals

    def slopes(self, steps: Floats, free: Flags) -> Floats:
        here = self.residuals(steps)
        columns = []
        for index in np.flatnonzero(free):
            span = _OWN_SLOPE_SPANS.get(self.names[index], _SLOPE_SPAN)
            moved = steps.copy()
            moved[index] += span
            columns.append((self.residuals(moved) - here) / span)
        return np.column_stack(columns)

    def _reach(self, name: str) -> float:
        if name in _SHARES:
            return min(_LARGEST_SHARE / self.priors[name], _FURTHEST)
        return _FURTHEST

    def _search(self, start: Floats, free: Flags) -> Any:
        """SciPy's result for the `free` causes, with the others at their baseline."""
        from scipy.optimize import least_squares

        def all_steps(free_steps: Floats) -> Floats:
            steps = np.zeros(len(free))
            steps[free] = free_steps
            return steps

        highest = np.array([self._reach(name) for name in self.names])
        lowest = -highest * self.signed
        return least_squares(
            lambda free_steps: self.residuals(all_steps(free_steps)),
            start[free],
            lambda free_steps: self.slopes(all_steps(free_steps), free),
            bounds=(lowest[free], highest[free]),
            method="dogbox",
            xtol=_STEP_TOLERANCE,
            ftol=_COST_TOLERANCE,
            max_nfev=_MOST_STEPS,
        )

    def solve(self) -> Any:
        """Yaw can stand in for a lower wind, and a fit that strays into it seldom returns. So it comes last."""
        start = np.zeros(len(self.names))
        if self.signed.any() and not self.signed.all():
            start[self.signed] = self._search(start, self.signed).x
        every = np.full(len(self.names), True)
        solution = self._search(start, every)
        # The search may also stall the other way round, with a lower wind standing in for a yaw.
        yawed = self._with_yaw_for_wind(solution.x)
        if yawed is not None and np.linalg.norm(self.residuals(yawed)) < np.linalg.norm(solution.fun):
            return self._search(yawed, every)
        return solution

    def _with_yaw_for_wind(self, steps: Floats) -> Floats | None:
        """The steps with any loss of wind put down to yaw instead, by cos(yaw) = the wind's scale."""
        values = self.values_at(steps)
        if YAW not in values or values.get("wind_speed_scale", 1.0) >= 1:
            return None
        along_shaft = values["wind_speed_scale"] * np.cos(np.radians(values[YAW]))
        yaw_deg = np.degrees(np.arccos(along_shaft))
        yawed = steps.copy()
        yawed[self.names.index("wind_speed_scale")] = 0
        yawed[self.names.index(YAW)] = min((yaw_deg / self.priors[YAW]) ** 2, _FURTHEST)
        return yawed


def _group_is_at_work(steps: Floats, covariance: Floats, group: Flags) -> bool:
    """Whether these causes cannot all be at their baseline, by a chi-squared test."""
    from scipy.special import chdtri

    own_covariance = covariance[np.ix_(group, group)]
    distance_squared = steps[group] @ np.linalg.solve(own_covariance, steps[group])
    return bool(distance_squared > chdtri(group.sum(), _SIGNIFICANCE))


def _findings(steps: Floats, covariance: Floats, alike: Flags, signed: Flags) -> list[str]:
    """Each cause's finding. A row of `alike` marks a cause and those that stand in for it."""
    spread = np.sqrt(np.diag(covariance))
    clear = np.abs(steps) > _INTERVAL_DEVIATIONS * spread
    # A yaw that the fit holds at zero explains nothing: only a negative square would help.
    could_explain = signed | (steps > 0)
    findings = []
    for index, group in enumerate(alike):
        suspected = clear[index]
        # Causes that stand in for each other may each be doubtful, while one of them must be at work.
        if could_explain[index] and not clear[group].any():
            suspected = _group_is_at_work(steps, covariance, group)
        if suspected:
            findings.append(PLAUSIBLE_CAUSE)
        elif spread[index] > _UNDETERMINED_FROM:
            findings.append("not determined")
        else:
            findings.append("no sign")
    return findings


def _estimates(problem: _Problem, steps: Floats, slopes: Floats) -> dict[str, Estimate]:
    names = problem.names
    covariance = np.linalg.inv(slopes.T @ slopes + np.eye(len(names)))
    variance = np.diag(covariance)
    correlation = covariance / np.sqrt(np.outer(variance, variance))
    alike = np.abs(correlation) > _CONFUSED_FROM

    resolution = np.array([_RESOLUTION.get(name, 0.0) / problem.priors[name] for name in names])
    covariance = covariance + np.diag(resolution**2)
    half_width = _INTERVAL_DEVIATIONS * np.sqrt(np.diag(covariance))
    value = problem.values_at(steps)
    low = problem.values_at(steps - half_width)
    high = problem.values_at(steps + half_width)
    findings = _findings(steps, covariance, alike, problem.signed)

    estimates = {}
    for index, name in enumerate(names):
        others = [other for other in range(len(names)) if other != index]
        coefficients = correlation[index].tolist()
        correlations = {names[other]: round(coefficients[other], 3) for other in others}
        confused_with = [names[other] for other in others if alike[index, other]]
        estimates[name] = Estimate(
            value[name], low[name], high[name], findings[index], correlations, confused_with
        )
    return estimates


def calibrate(
    turbine: Turbine,
    bins: pd.DataFrame,
    parameters: Sequence[str] = tuple(BASELINE),
    *,
    priors: Mapping[str, float] | None = None,
    controller_from_scada: bool = False,
    threads: int = 0,
) -> Calibration:
    """Fit the causes of error together to binned ten-minute means.

    Args:
        turbine: The model before calibration.
        bins: Each bin's `wind_m_s` and `turbulence_intensity`, and any of `power_kw`, `pitch_deg`,
            `rotor_rpm`, `thrust_kn` and `torque_knm`. Its `air_density_kg_m3`, and each mean's standard
            error as `<name>_sigma`, are used where they are present.
        parameters: Those of `Turbine.changed` that are fitted; by default all five.
        priors: Standard deviations, in each parameter's unit, in the place of the defaults: 0.02 for the
            chord's scale, 0.5° for the twist, 0.15 for the polars, 15° for the yaw and 0.1 for the wind's scale.
        controller_from_scada: Whether the controller was identified from the same SCADA. It then shares the
            anemometer's error, and is rescaled with it.
        threads: How many to use; 0 for every core.

    Returns:
        Each parameter's estimate and finding, and the calibrated model's means.

    Raises:
        InputError: If a parameter is unknown, if there is none, or if no quantity is measured in five bins.
    """
    deviations = {**PRIORS, **(priors or {})}
    for name in parameters:
        if name not in BASELINE:
            raise InputError(f"there is no parameter '{name}'; {suggestion(name, BASELINE)}")
    chosen = {name: deviations[name] for name in parameters}
    problem = _Problem(turbine, bins, chosen, controller_from_scada=controller_from_scada, threads=threads)
    if not problem.measured or not chosen:
        raise InputError("a calibration needs parameters, and at least five bins of wind with measurements")

    solution = problem.solve()
    of_data = slice(None, -len(chosen))  # the rows before the priors'
    misfit = float(np.sqrt(np.mean(solution.fun[of_data] ** 2)))
    # A fit that misses by more than the tolerances widens every interval by as much.
    slopes = solution.jac[of_data] / max(misfit, 1.0)
    return Calibration(_estimates(problem, solution.x, slopes), misfit, problem.means_at(solution.x))
