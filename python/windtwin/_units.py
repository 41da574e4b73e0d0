"""Units as solvers and loggers spell them."""

from __future__ import annotations

import math
import re
import unicodedata

from windtwin._errors import InputError

RPM = math.pi / 30  # rad/s
YEAR_S = 365.25 * 86400.0  # the Julian year

_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_PREFIXED = {"N": "force", "Nm": "moment", "W": "power", "Pa": "stress"}
_PLAIN = {
    "length": {"m": 1.0, "cm": 1e-2, "mm": 1e-3},
    "speed": {"m/s": 1.0, "km/h": 1 / 3.6},
    "acceleration": {"m/s2": 1.0, "mm/s2": 1e-3, "g": 9.80665, "mg": 9.80665e-3},
    "angle": {"rad": 1.0, "mrad": 1e-3, "deg": math.pi / 180, "°": math.pi / 180, "degrees": math.pi / 180},
    "turning": {"rad/s": 1.0, "rpm": math.pi / 30, "deg/s": math.pi / 180},
    "time": {
        "s": 1.0,
        "sec": 1.0,
        "seconds": 1.0,
        "ms": 1e-3,
        "μs": 1e-6,
        "us": 1e-6,
        "ns": 1e-9,
        "min": 60.0,
        "h": 3600.0,
    },
    "strain": {
        "strain": 1.0,
        "m/m": 1.0,
        "microstrain": 1e-6,
        "με": 1e-6,
        "ue": 1e-6,
        "μm/m": 1e-6,
        "um/m": 1e-6,
    },
}


def _bare(unit: str) -> str:
    return re.sub(r"[\s\-.*·^()\[\]]", "", unicodedata.normalize("NFKC", unit))


def parse(unit: str) -> tuple[str, float] | None:
    """What a unit measures, and its size in SI. Case matters only where it must: mN is not MN."""
    bare = _bare(unit)
    for base, kind in _PREFIXED.items():
        if bare.lower().endswith(base.lower()) and (prefix := bare[: -len(base)]) in _PREFIXES:
            return kind, _PREFIXES[prefix]
    for kind, sizes in _PLAIN.items():
        if bare.lower() in sizes:
            return kind, sizes[bare.lower()]
    return None


def kind_of(unit: str) -> str:
    """What a unit measures, or "" if it is not known."""
    return found[0] if (found := parse(unit)) else ""


def factor(unit: str, wanted: str) -> float:
    """What turns a value in `unit` into one in `wanted`."""
    if _bare(unit) == _bare(wanted):
        return 1.0
    have, want = parse(unit), parse(wanted)
    if not have or not want or have[0] != want[0]:
        raise InputError(
            f"its unit is '{unit or 'not stated'}', which cannot be turned into '{wanted or 'not stated'}'"
        )
    return have[1] / want[1]
