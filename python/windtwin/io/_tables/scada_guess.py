"""SCADA columns guessed from their names, in English or German."""

from __future__ import annotations

import re

from windtwin.io._tables.table import Table

# Where a name such as "GenRPMAvg2" changes from one word to the next.
_WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[A-Z][a-z])")

# The words that tell each statistic. A name that has none of them is taken for a mean.
_STATISTICS = {
    "deviation": r"\bstd|\bsd\b|dev|sigma",
    "minimum": r"\bmin",
    "other": (
        r"\bmax|react|factor|set ?point|\bref\b|demand|limit|possible|potential|available|apparent"
        r"|count|status|energy|expected"
    ),
}

_WIND = r"wind ?(speed|spd|vel|geschw)|\bws\b|\bwspd|^wind\b(?! ?dir)|^spd"
_POWER = r"power|\bpwr\b|leistung|^p\b"
_SPEED = r"(speed|spd|rpm|drehzahl)"

# For each key, the words that a name must hold, and the statistic that it must be of.
_PATTERNS = {
    "wind_m_s": (_WIND, "mean"),
    "wind_std_m_s": (_WIND, "deviation"),
    "power_kw": (_POWER, "mean"),
    "power_min_kw": (_POWER, "minimum"),
    "pitch_deg": (r"pitch|blade ?angle", "mean"),
    "rotor_rpm": (rf"\brot(or)? ?{_SPEED}", "mean"),
    "generator_rpm": (rf"\bgen(erator)? ?{_SPEED}", "mean"),
    "nacelle_direction_deg": (r"(nac(elle)?|yaw) ?(dir|pos|angle|heading)", "mean"),
    "temperature_c": (r"(ambient|amb|outdoor|air|outside) ?temp|^temp(erature)?\b", "mean"),
    "time": (r"time ?stamp|\bdate|^time\b|^zeit", "mean"),
    "turbine": (r"^(wind )?(turbine|wtg|unit)( ?(id|name|no|number))?$", "mean"),
}


def _words(name: str) -> str:
    """A name in lower case, with a blank between its words."""
    parted = _WORD_BOUNDARY.sub(" ", name)
    parted = re.sub(r"[\W_]+", " ", parted)
    return parted.lower().strip()


def _statistic(words: str) -> str:
    for statistic, pattern in _STATISTICS.items():
        if re.search(pattern, words):
            return statistic
    return "mean"


def candidates(table: Table) -> dict[str, list[str]]:
    """For each key that any column's name suggests, those columns, the shortest name first."""
    found: dict[str, list[str]] = {}
    for name in sorted(table.names, key=len):
        words = _words(name)
        statistic = _statistic(words)
        for key, (pattern, wanted) in _PATTERNS.items():
            if statistic == wanted and re.search(pattern, words):
                found.setdefault(key, []).append(name)
    return found
