"""Slabs of points along the blade, and the fits to them.

The engine's planar coordinates are u, aft, and v, downwind. As a complex number u + i v, a point p of the unit
airfoil lies at (p − 1/4) · chord · exp(i · twist) + sweep + i · prebend.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import degrees, radians
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from windtwin import _core
from windtwin._display import axes_or_new, summary
from windtwin._types import Floats
from windtwin.aero import Airfoil
from windtwin.scan._cloud import Cloud
from windtwin.scan._frame import Frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_QUARTER_CHORD = 0.25
_PURE_SHARE = 0.975  # a blend with more of one airfoil than this takes that airfoil's name alone


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Section:
    """One station's own fit, before smoothing. Planar coordinates are (y, x): aft, then downwind.

    Attributes:
        span_m: The distance from the blade's root, in m.
        chord_m: The chord, in m.
        twist_deg: The twist, in degrees, positive towards feather.
        thickness_ratio: The greatest thickness, over the chord.
        prebend_m: How far the quarter-chord point lies downwind of the pitch axis, in m.
        sweep_m: How far the quarter-chord point lies aft of the pitch axis, in m.
        airfoil: The name of the library's best match, which may be a blend of two airfoils.
        outline_m: Rows of (y, x) round the fitted outline, in place, in m.
        scan_offsets_m: A row of (y, x) for each scan: where it saw the section, from the fitted place, in m.
        points: The number of points in the station's slab.
        residual_m: A robust standard deviation of the points from the outline, in m.
        misfit_ratio: The RMS gap between the surface and the best match, over the chord.
        coverage: The share of the outline that has points on it.
    """

    span_m: float
    chord_m: float
    twist_deg: float
    thickness_ratio: float
    prebend_m: float
    sweep_m: float
    airfoil: str
    outline_m: Floats
    scan_offsets_m: Floats
    points: int
    residual_m: float
    misfit_ratio: float
    coverage: float

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fitted outline in place, to scale.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        aft, downwind = self.outline_m.T
        ax.plot(aft, downwind, label=f"{self.span_m:g} m")
        ax.set(xlabel="Aft (m)", ylabel="Downwind (m)", aspect="equal")
        return ax

    @classmethod
    def _from_core(cls, span: float, fit: _core.SectionFit, names: Sequence[str]) -> Section:
        return cls(
            span_m=span,
            chord_m=fit.chord,
            twist_deg=degrees(fit.twist),
            thickness_ratio=fit.thickness,
            prebend_m=fit.v,
            sweep_m=fit.u,
            airfoil=_blend_name(fit, names),
            outline_m=_placed_outline(fit),
            scan_offsets_m=np.array(fit.offsets),
            points=fit.points,
            residual_m=fit.residual,
            misfit_ratio=fit.misfit,
            coverage=fit.coverage,
        )

    def __repr__(self) -> str:
        return summary(
            self, span_m=self.span_m, chord_m=self.chord_m, twist_deg=self.twist_deg, airfoil=self.airfoil
        )


def _placed_outline(fit: _core.SectionFit) -> Floats:
    airfoil = Airfoil._from_core("", fit.outline)
    unit = airfoil.outline @ [1, 1j] - _QUARTER_CHORD
    turned = unit * fit.chord * np.exp(1j * fit.twist)
    placed = turned + complex(fit.u, fit.v)
    return np.column_stack([placed.real, placed.imag])


def _blend_name(fit: _core.SectionFit, names: Sequence[str]) -> str:
    parts = [(1 - fit.share, fit.first), (fit.share, fit.second)]
    share, major = max(parts)
    _, minor = min(parts)
    if share > _PURE_SHARE or major == minor:
        return names[major]
    return f"{names[major]} {share:.0%} + {names[minor]} {1 - share:.0%}"


class Stations:
    """The blade's points within 0.2 m of each whole metre of span, in axes that turn with its pitch.

    `reconstruct_blade` makes and fits the stations; this class gives each step by itself. Its length is the
    number of stations, and station k lies k metres from the root.

    Args:
        cloud: The scans of the turbine.
        frame: The blade's frame in the cloud.
        library: The airfoils that the sections may be blends of.
        blade_length_m: The blade's length from root to tip, in m.
        pitch_deg: The blade's pitch during the scan, in degrees.
        threads: How many threads to use; 0 for every core.

    Attributes:
        mirrored: Whether the rotor turns anticlockwise, so that its points were mirrored as OpenFAST needs.

    Raises:
        InputError: If the points are no blade at that pitch.
    """

    def __init__(
        self,
        cloud: Cloud,
        frame: Frame,
        library: Sequence[Airfoil],
        *,
        blade_length_m: float,
        pitch_deg: float,
        threads: int = 0,
    ) -> None:
        self._threads = threads
        self._shapes = [airfoil._to_core() for airfoil in library]
        self._names = [airfoil.name for airfoil in library]
        self._names.append("circle")  # The engine adds one to the library, for the root.
        self._frame = frame._to_core(cloud.origin_m)
        pitch = radians(pitch_deg)
        self._slabs = _core.cut_stations(
            cloud.offsets_m, cloud.scan, self._frame, blade_length_m, pitch, threads
        )
        self.mirrored = self._slabs.orient(self._shapes, pitch, threads)

    def points(self, station: int) -> tuple[Floats, NDArray[np.uint32]]:
        """Give one station's points as they were scanned.

        Args:
            station: The station's number; a negative one counts from the tip.

        Returns:
            Rows of (y, x, span from the station) in m, and each point's scan.
        """
        slab = self._slabs.points(self._index(station))
        rows = np.column_stack([slab["u"], slab["v"], slab["dz"]])
        return rows.astype(float), slab["scan"]

    def sides(self) -> list[int]:
        """Tell which side of the blade each scan mostly sees.

        Returns:
            For each scan, +1 for the suction side and −1 for the pressure side.
        """
        return self._slabs.sides()

    def align_to_consensus(self, station: int, sides: Sequence[int]) -> Floats:
        """Find how far each scan lies from the consensus of the scans on its side.

        Args:
            station: The station's number; a negative one counts from the tip.
            sides: Each scan's side, as `sides` gives it.

        Returns:
            A row of (y, x) for each scan, in m.
        """
        offsets = self._slabs.align(self._index(station), list(sides))
        return np.array(offsets)

    def fit_by_consensus(self) -> list[Section | None]:
        """Fit by the chain of Galhardo et al.: sides, consensus alignment, then the best of a discrete library.

        Returns:
            Each station's section, or None where it has too few points.
        """
        return self._sections(self._fit("consensus"))

    def fit_jointly(self) -> list[Section | None]:
        """Fit every station and each scan's deflection together.

        Returns:
            Each station's section, or None where it has too few points.
        """
        return self._sections(self._fit("joint"))

    def _index(self, station: int) -> int:
        return range(len(self))[station]

    def _fit(self, method: str) -> list[_core.SectionFit]:
        if method == "joint":
            return self._slabs.fit_jointly(self._shapes, self._threads)
        return self._slabs.fit_by_consensus(self._shapes, self._threads)

    def _sections(self, fits: list[_core.SectionFit]) -> list[Section | None]:
        sections = []
        for span, fit in enumerate(fits):
            sections.append(Section._from_core(span, fit, self._names) if fit.fitted else None)
        return sections

    def __len__(self) -> int:
        return len(self._slabs)

    def __repr__(self) -> str:
        return summary(self, count=len(self), mirrored=self.mirrored)
