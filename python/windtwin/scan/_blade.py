"""The whole way from a cloud to a smooth blade: frame, stations, fit and smoothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from windtwin import _core
from windtwin._display import stacked_axes, summary
from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.aero import Airfoil
from windtwin.scan._cloud import Cloud
from windtwin.scan._frame import DataSheet, Frame, find_frame
from windtwin.scan._stations import Section, Stations

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FLAGS = ("", "no points", "low coverage", "no airfoil fits")  # in the order of the engine's Flag
_SHAPE = ("chord_m", "twist_deg", "thickness_ratio", "prebend_m", "sweep_m")
_SIGMAS = ("chord_sigma_m", "twist_sigma_deg", "thickness_sigma_ratio", "prebend_sigma_m")
_QUALITY = ("points", "residual_m", "misfit_ratio", "coverage")
_LABELS = ("Chord (m)", "Twist (°)", "Thickness / chord (–)", "Prebend (m)")

_WORKING_SPAN = (0.3, 0.95)  # the shares of the span between which a blade makes most of its power
_TWIST_PLACES = (0.25, 0.75)  # shares of the span; every working blade has more twist at the first
_TWIST_MARGIN_DEG = 1.0  # far above the fit's error, so that an untwisted blade is not doubted


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Blade:
    """A smoothed blade, in OpenFAST's blade frame at zero pitch. Each list and array has one entry a metre.

    The standard deviations include that of the frame, but not that of the given pitch.

    Attributes:
        span_m: The distance from the root, in m.
        chord_m: The chord, in m.
        twist_deg: The twist, in degrees, positive towards feather.
        thickness_ratio: The greatest thickness, over the chord.
        prebend_m: How far the quarter-chord point lies downwind of the pitch axis, in m.
        sweep_m: How far the quarter-chord point lies aft of the pitch axis, in m.
        chord_sigma_m: The chord's standard deviation, in m.
        twist_sigma_deg: The twist's standard deviation, in degrees.
        thickness_sigma_ratio: The thickness ratio's standard deviation.
        prebend_sigma_m: The prebend's standard deviation, in m.
        airfoils: The library's best match, at the smoothed thickness.
        flags: "" for a sound station, or else "no points", "low coverage" or "no airfoil fits".
        sections: Each station's own fit before smoothing, or None where it has too few points.
        stations: The points that were fitted.
        frame: The blade's frame in the cloud.
    """

    span_m: Floats
    chord_m: Floats
    twist_deg: Floats
    thickness_ratio: Floats
    prebend_m: Floats
    sweep_m: Floats
    chord_sigma_m: Floats
    twist_sigma_deg: Floats
    thickness_sigma_ratio: Floats
    prebend_sigma_m: Floats
    airfoils: list[Airfoil]
    flags: list[str]
    sections: list[Section | None]
    stations: Stations
    frame: Frame

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the blade, as `blade.csv` does.

        Returns:
            A row for each station. It has the smoothed shape, `airfoil`, the standard deviations, the fit's
            `points`, `residual_m`, `misfit_ratio` and `coverage`, the `flag`, and the shape before smoothing as
            `fitted_chord_m` and so on.
        """
        import pandas as pd

        return pd.DataFrame(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """Tabulate the blade without pandas, which takes as long to import as a small scan takes to fit.

        Returns:
            The columns of `to_frame` by name.
        """
        columns: dict[str, Any] = {"span_m": self.span_m}
        for name in _SHAPE:
            columns[name] = getattr(self, name)
        columns["airfoil"] = [airfoil.name for airfoil in self.airfoils]
        for name in _SIGMAS:
            columns[name] = getattr(self, name)
        for name in _QUALITY:
            columns[name] = self._fitted(name)
        columns["flag"] = self.flags
        for name in _SHAPE:
            columns[f"fitted_{name}"] = self._fitted(name)
        return columns

    def plot(self, axes: Sequence[Axes] | None = None) -> list[Axes]:
        """Draw chord, twist, thickness and prebend along the span, with a band of two standard deviations.

        Args:
            axes: Four axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        panels = stacked_axes(axes, len(_LABELS))
        for ax, name, sigma, label in zip(panels, _SHAPE, _SIGMAS, _LABELS, strict=False):
            values = getattr(self, name)
            margin = 2 * getattr(self, sigma)
            ax.plot(self.span_m, values, label="smoothed")
            ax.fill_between(self.span_m, values - margin, values + margin, alpha=0.2, label="± 2σ")
            ax.set_ylim(ax.get_ylim())  # A round root has no twist to fit, and must not set the scale.
            ax.plot(self.span_m, self._fitted(name), "k.", markersize=3, label="each station")
            ax.set_ylabel(label)
        panels[0].legend()
        panels[-1].set_xlabel("Span (m)")
        return panels

    def _fitted(self, name: str) -> list[float]:
        return [getattr(section, name) if section else np.nan for section in self.sections]

    def __repr__(self) -> str:
        flagged = len(self.flags) - self.flags.count("")
        return summary(self, stations=len(self.span_m), max_chord_m=self.chord_m.max(), flagged=flagged)


def reconstruct_blade(
    cloud: Cloud,
    sheet: DataSheet,
    library: Sequence[Airfoil],
    *,
    pitch_deg: float,
    frame: Frame | None = None,
    method: Literal["joint", "consensus"] = "joint",
    threads: int = 0,
) -> Blade:
    """Find the hanging blade in a cloud, fit its sections and smooth them.

    Args:
        cloud: The scans of the parked turbine.
        sheet: The turbine's main dimensions.
        library: The airfoils that the sections may be blends of.
        pitch_deg: The hanging blade's pitch during the scan, in degrees. An error in it is the same error in twist.
        frame: The blade's frame, if it is known; by default, `find_frame` finds it.
        method: "joint" fits all stations and the blade's sway between scans together. "consensus" is the chain of
            Galhardo et al., and is less exact.
        threads: How many threads to use; 0 for every core. The result does not depend on it.

    Returns:
        The blade, at each whole metre of span.

    Raises:
        InputError: If the cloud holds no such blade, shows only one side of it, or is not in metres.

    Warns:
        InputWarning: If the result is less sure than usual, or is the mirror image of the scanned blade.
    """
    if method not in ("joint", "consensus"):
        raise InputError(f"the method is 'joint' or 'consensus', not '{method}'")
    if frame is None:
        frame = find_frame(cloud, sheet, threads=threads)
    stations = Stations(
        cloud, frame, library, blade_length_m=sheet.blade_length_m, pitch_deg=pitch_deg, threads=threads
    )
    blade = _smoothed(stations._fit(method), stations, frame)
    if method == "consensus":
        warn(
            "The consensus method leaves part of the scans' sway in chord and thickness, beyond the stated "
            "sigmas and most of all near the tip; the joint method does not."
        )
    _warn_of_doubts(blade)
    return blade


def _smoothed(fits: list[_core.SectionFit], stations: Stations, frame: Frame) -> Blade:
    smooth = _core.smooth_blade(fits, stations._frame)
    sections = stations._sections(fits)
    airfoils = []
    for source, outline in zip(smooth.source, smooth.airfoils, strict=True):
        section = sections[source]
        name = section.airfoil if section else ""
        airfoils.append(Airfoil._from_core(name, outline))
    flags = [_FLAGS[flag] for flag in smooth.flags]
    return Blade(
        span_m=smooth.span,
        chord_m=smooth.chord,
        twist_deg=np.degrees(smooth.twist),
        thickness_ratio=smooth.thickness,
        prebend_m=smooth.prebend,
        sweep_m=smooth.sweep,
        chord_sigma_m=smooth.chord_sigma,
        twist_sigma_deg=np.degrees(smooth.twist_sigma),
        thickness_sigma_ratio=smooth.thickness_sigma,
        prebend_sigma_m=smooth.prebend_sigma,
        airfoils=airfoils,
        flags=flags,
        sections=sections,
        stations=stations,
        frame=frame,
    )


def _warn_of_doubts(blade: Blade) -> None:
    is_one_scan = all(len(section.scan_offsets_m) == 1 for section in blade.sections if section)
    if is_one_scan:
        warn(
            "The cloud does not tell its scans apart, so the blade's sway between them blurs it; "
            "export scan ids, or a file a scan."
        )
    if blade.stations.mirrored:
        warn("The rotor turns anticlockwise seen from upwind; the model is its mirror image.")

    share = blade.span_m / blade.span_m[-1]
    inner, outer = _WORKING_SPAN
    working = (share >= inner) & (share <= outer)
    flags = np.array(blade.flags)[working]
    for flag in _FLAGS[1:]:
        count = np.count_nonzero(flags == flag)
        if count:
            verb = "is" if count == 1 else "are"
            warn(
                f"{count} of the {flags.size} stations from 30 % to 95 % of the span {verb} flagged '{flag}'."
            )

    inboard, outboard = np.interp(_TWIST_PLACES, share, blade.twist_deg)
    if outboard > inboard + _TWIST_MARGIN_DEG:
        warn("The twist rises towards the tip, which no working blade's does; check the frame.")
