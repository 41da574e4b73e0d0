"""The one table of units: their sizes, and how solvers, loggers and column names spell them."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import NamedTuple

from windtwin._errors import InputError

# Sizes in SI units and radians.
DEGREE = math.pi / 180  # rad
RPM = math.pi / 30  # rad/s
MICROSTRAIN = 1e-6
MINUTE_S = 60.0
HOUR_S = 3600.0
DAY_S = 86400.0
WEEK_S = 7 * DAY_S
YEAR_S = 365.25 * DAY_S  # the Julian year
YEAR_H = YEAR_S / HOUR_S
GRAVITY_M_S2 = 9.80665  # standard gravity, which is also the size of the unit g
GRAVITY_KN_KG = 9.80665e-3  # the weight of a kilogram, in kN

# These units take a prefix, whose case matters: mN is not MN.
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_PREFIXED = {"N": "force", "Nm": "moment", "W": "power", "Pa": "stress"}

# The others are matched in lower case. By what they measure, each spelling with its size.
_PLAIN = {
    "length": {"m": 1.0, "cm": 1e-2, "mm": 1e-3},
    "speed": {"m/s": 1.0, "km/h": 1 / 3.6},
    "acceleration": {"m/s2": 1.0, "mm/s2": 1e-3, "g": GRAVITY_M_S2, "mg": 9.80665e-3},
    "angle": {"rad": 1.0, "mrad": 1e-3, "deg": DEGREE, "°": DEGREE, "degrees": DEGREE},
    "turning": {"rad/s": 1.0, "rpm": RPM, "deg/s": DEGREE},
    "time": {
        "s": 1.0,
        "sec": 1.0,
        "seconds": 1.0,
        "ms": 1e-3,
        "μs": 1e-6,
        "us": 1e-6,
        "ns": 1e-9,
        "min": MINUTE_S,
        "h": HOUR_S,
    },
    "strain": {
        "strain": 1.0,
        "m/m": 1.0,
        "microstrain": MICROSTRAIN,
        "με": MICROSTRAIN,
        "ue": MICROSTRAIN,
        "μm/m": MICROSTRAIN,
        "um/m": MICROSTRAIN,
    },
}

# In SCADA the quantity of a column is known, so looser spellings are safe there: "kn" is knots, "mw" is
# megawatts, and "hz" is turns a second. By the unit wanted, each spelling with its size in that unit.
_KNOT_M_S = 0.514444
_SCADA = {
    "kW": {"kw": 1.0, "w": 1e-3, "mw": 1e3},
    "rpm": {
        "rpm": 1.0,
        "1/min": 1.0,
        "u/min": 1.0,
        "tr/min": 1.0,
        "rad/s": 1 / RPM,
        "deg/s": 1 / 6,
        "hz": 60.0,
    },
    "deg": {"deg": 1.0, "°": 1.0, "degrees": 1.0, "rad": 180 / math.pi},
    "m/s": {
        "m/s": 1.0,
        "km/h": 1 / 3.6,
        "mph": 0.44704,
        "kn": _KNOT_M_S,
        "kt": _KNOT_M_S,
        "knots": _KNOT_M_S,
    },
}

# The unit that a name such as `moment_knm` states by its ending.
_ENDINGS = {
    "_knm": "kN-m",
    "_nm": "N-m",
    "_mnm": "MN-m",
    "_kn": "kN",
    "_kw": "kW",
    "_m_s": "m/s",
    "_m_s2": "m/s^2",
    "_mpa": "MPa",
    "_deg": "deg",
    "_rad": "rad",
    "_rpm": "rpm",
    "_m": "m",
    "_mm": "mm",
    "_s": "s",
    "_ms": "ms",
    "_ns": "ns",
}

# Bladed states a channel's dimension, and stores it in SI units and radians.
BLADED_UNITS = {
    "A": "rad",
    "A/T": "rad/s",
    "A/TT": "rad/s^2",
    "F": "N",
    "F/L": "N/m",
    "FL": "N-m",
    "L": "m",
    "L/T": "m/s",
    "L/TT": "m/s^2",
    "M": "kg",
    "N": "-",
    "P": "W",
    "T": "s",
}

# The unit in which each kind of tower sensor is expanded.
SENSOR_UNITS = {"displacement": "m", "rotation": "rad", "acceleration": "m/s^2", "strain": "microstrain"}


class Unit(NamedTuple):
    """What a unit measures, such as "moment", and its size in SI units and radians."""

    kind: str
    size: float


def _bare(unit: str) -> str:
    """A spelling without its punctuation, so that "kN-m", "kN·m" and "(kN m)" are alike."""
    return re.sub(r"[\s\-.*·^()\[\]]", "", unicodedata.normalize("NFKC", unit))


def parse(unit: str) -> Unit | None:
    """What a unit measures and its size, or None if the spelling is not known."""
    bare = _bare(unit)
    lower = bare.lower()
    for base, kind in _PREFIXED.items():
        prefix = bare[: -len(base)]
        if lower.endswith(base.lower()) and prefix in _PREFIXES:
            return Unit(kind, _PREFIXES[prefix])
    for kind, sizes in _PLAIN.items():
        if lower in sizes:
            return Unit(kind, sizes[lower])
    return None


def kind_of(unit: str) -> str:
    """What a unit measures, or "" if it is not known."""
    found = parse(unit)
    return found.kind if found else ""


def size_of(unit: str) -> float:
    """A unit's size in SI units and radians: 1000 for "kN-m"."""
    found = parse(unit)
    if found is None:
        raise InputError(f"'{unit}' is no known unit")
    return found.size


def factor(unit: str, wanted: str) -> float:
    """What turns a value in `unit` into one in `wanted`."""
    if _bare(unit) == _bare(wanted):
        return 1.0
    have = parse(unit)
    want = parse(wanted)
    if have and want and have.kind == want.kind:
        return have.size / want.size
    raise InputError(
        f"its unit is '{unit or 'not stated'}', which cannot be turned into '{wanted or 'not stated'}'"
    )


def of_name(name: str) -> str:
    """The unit that a name states by its ending, such as "kN-m" for `moment_knm`, or else ""."""
    lower = name.lower()
    endings = [ending for ending in _ENDINGS if lower.endswith(ending)]
    if not endings:
        return ""
    return _ENDINGS[max(endings, key=len)]


def scada_spellings(wanted: str) -> list[str]:
    """The units in which SCADA may log a quantity that is wanted in "kW", "rpm", "deg" or "m/s"."""
    return list(_SCADA.get(wanted, {}))


def scada_factor(unit: str, wanted: str) -> float | None:
    """What turns a SCADA column in `unit` into `wanted`, or None if that quantity has no such unit."""
    spelling = re.sub(r"\s", "", unit).lower()
    return _SCADA.get(wanted, {}).get(spelling)
