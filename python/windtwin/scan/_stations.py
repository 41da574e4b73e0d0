"""Slabs of points along the blade, and the fits to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import degrees, radians

import numpy as np
from numpy.typing import NDArray

from windtwin import _core
from windtwin._types import Floats
from windtwin.aero import Airfoil
from windtwin.scan._cloud import Cloud
from windtwin.scan._frame import Frame


@dataclass(frozen=True, eq=False, kw_only=True)
class Section:
    """One station's own fit, before smoothing. Planar coordinates are (y, x): aft, then downwind."""

    span_m: float
    chord_m: float
    twist_deg: float
    thickness_ratio: float
    prebend_m: float
    sweep_m: float
    airfoil: str  # the library's best match
    outline_m: Floats  # as fitted, in place
    scan_offsets_m: Floats  # a row a scan: where it saw the section, from its fitted place
    points: int
    residual_m: float  # robust deviation of the points from the outline
    misfit_ratio: float  # RMS gap between the surface and the best match, over the chord
    coverage: float  # share of the outline that has points on it

    @classmethod
    def _from_core(cls, span: float, fit: _core.SectionFit, library: Sequence[Airfoil]) -> Section:
        unit = Airfoil._from_core("", fit.outline).outline @ [1, 1j] - 0.25
        outline = unit * fit.chord * np.exp(1j * fit.twist) + complex(fit.u, fit.v)
        return cls(
            span_m=span,
            chord_m=fit.chord,
            twist_deg=degrees(fit.twist),
            thickness_ratio=fit.thickness,
            prebend_m=fit.v,
            sweep_m=fit.u,
            airfoil=_blend_name(fit, [*(airfoil.name for airfoil in library), "circle"]),
            outline_m=np.column_stack([outline.real, outline.imag]),
            scan_offsets_m=np.array(fit.offsets),
            points=fit.points,
            residual_m=fit.residual,
            misfit_ratio=fit.misfit,
            coverage=fit.coverage,
        )


def _blend_name(fit: _core.SectionFit, names: list[str]) -> str:
    (share, major), (_, minor) = sorted([(1 - fit.share, fit.first), (fit.share, fit.second)], reverse=True)
    if share > 0.975 or major == minor:
        return names[major]
    return f"{names[major]} {share:.0%} + {names[minor]} {1 - share:.0%}"


class Stations:
    """The blade's points within 0.2 m of each whole metre of span, in axes that turn with its pitch.

    The points of a rotor that runs anticlockwise are mirrored, as OpenFAST needs; `mirrored` says so.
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
        self._library, self._threads = list(library), threads
        self._shapes = [airfoil._to_core() for airfoil in library]
        self._frame = frame._to_core(cloud.origin_m)
        pitch = radians(pitch_deg)
        self._slabs = _core.cut_stations(
            cloud.offsets_m, cloud.scan, self._frame, blade_length_m, pitch, threads
        )
        self.mirrored = self._slabs.orient(self._shapes, pitch, threads)

    def __len__(self) -> int:
        return len(self._slabs)

    def points(self, station: int) -> tuple[Floats, NDArray[np.uint32]]:
        """Rows of (y, x, span from the station) in metres, and each point's scan."""
        slab = self._slabs.points(range(len(self))[station])
        return np.column_stack([slab["u"], slab["v"], slab["dz"]]).astype(float), slab["scan"]

    def sides(self) -> list[int]:
        """For each scan, +1 if it mostly sees the suction side and −1 if the pressure side."""
        return self._slabs.sides()

    def align_to_consensus(self, station: int, sides: Sequence[int]) -> Floats:
        """Each scan's (y, x) offset from the consensus of the scans on its side."""
        return np.array(self._slabs.align(range(len(self))[station], list(sides)))

    def fit_by_consensus(self) -> list[Section | None]:
        """The chain of Galhardo et al.: sides, consensus alignment, then the best of a discrete library."""
        return self._sections(self._slabs.fit_by_consensus(self._shapes, self._threads))

    def fit_jointly(self) -> list[Section | None]:
        """Every station and each scan's deflection together. A station with too few points gives None."""
        return self._sections(self._slabs.fit_jointly(self._shapes, self._threads))

    def _sections(self, fits: list[_core.SectionFit]) -> list[Section | None]:
        return [
            Section._from_core(k, fit, self._library) if fit.fitted else None for k, fit in enumerate(fits)
        ]
