"""SCADA columns guessed from their names."""

from __future__ import annotations

import re

from windtwin.io._tables.table import Table

_WIND = r"wind ?(speed|spd|vel|geschw)|\bws\b|\bwspd|^wind\b(?! ?dir)|^spd"
_POWER = r"power|\bpwr\b|leistung|^p\b"
_SPEED = r"(speed|spd|rpm|drehzahl)"
_DEVIATION, _LEAST = r"\bstd|\bsd\b|dev|sigma", r"\bmin"
_OTHER = r"\bmax|react|factor|set ?point|\bref\b|demand|limit|possible|potential|available|apparent|count|status|energy|expected"
# What a name must hold, and the statistic that it is of.
_PATTERNS = {
    "wind_m_s": (_WIND, ""),
    "wind_std_m_s": (_WIND, _DEVIATION),
    "power_kw": (_POWER, ""),
    "power_min_kw": (_POWER, _LEAST),
    "pitch_deg": (r"pitch|blade ?angle", ""),
    "rotor_rpm": (rf"\brot(or)? ?{_SPEED}", ""),
    "generator_rpm": (rf"\bgen(erator)? ?{_SPEED}", ""),
    "nacelle_direction_deg": (r"(nac(elle)?|yaw) ?(dir|pos|angle|heading)", ""),
    "temperature_c": (r"(ambient|amb|outdoor|air|outside) ?temp|^temp(erature)?\b", ""),
    "time": (r"time ?stamp|\bdate|^time\b|^zeit", ""),
    "turbine": (r"^(wind )?(turbine|wtg|unit)( ?(id|name|no|number))?$", ""),
}


def candidates(table: Table) -> dict[str, list[str]]:
    """For each quantity that any column's name suggests, those columns, the shortest name first."""
    found: dict[str, list[str]] = {}
    for name in sorted(table.names, key=len):
        words = (
            re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name))
            .lower()
            .strip()
        )
        statistic = next((kind for kind in (_DEVIATION, _LEAST, _OTHER) if re.search(kind, words)), "")
        for key, (pattern, wanted) in _PATTERNS.items():
            if statistic == wanted and re.search(pattern, words):
                found.setdefault(key, []).append(name)
    return found
