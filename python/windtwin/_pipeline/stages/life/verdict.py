"""A life's grade and its years, in the report's words."""

from __future__ import annotations

import pandas as pd

from windtwin._pipeline.report.parts import Finding, Grid
from windtwin.life import LifeCriterion

_CRITERION = LifeCriterion()
_LONGEST_YEARS = 100  # more means only that fatigue does not govern


def years(value: float) -> str:
    if value > _LONGEST_YEARS:
        return f"over {_LONGEST_YEARS}"
    return f"{value:.1f}".replace("-", "−")


def span(life: pd.Series) -> str:
    """The 90 % interval of a row's years."""
    low = life["remaining_low_years"]
    if low > _LONGEST_YEARS:
        return years(low)
    return f"{years(low)} to {years(life['remaining_high_years'])}"


def in_words(lives: pd.DataFrame) -> pd.DataFrame:
    """With the years `left` and their `span`."""
    spans = [span(life) for _, life in lives.iterrows()]
    return lives.assign(left=lives["remaining_years"].map(years), span=spans)


def grades(lives: pd.DataFrame) -> list[str]:
    """Of each location alone."""
    return [_CRITERION.grade(lives.iloc[[row]]) for row in range(len(lives))]


def soonest(lives: pd.DataFrame) -> pd.Series:
    """The row whose interval's low end comes first, and so sets the grade."""
    return lives.iloc[int(lives["remaining_low_years"].argmin())]


def _reason(lives: pd.DataFrame, low_years: float) -> str:
    if low_years <= 0:
        return "The life may be used up already."
    if low_years < _CRITERION.alarm_years:
        return f"The life may be used up within {_CRITERION.alarm_years:g} years."
    if low_years < _CRITERION.check_years:
        return f"The life may be used up within {_CRITERION.check_years:g} years."
    enough = f"Every location has {_CRITERION.check_years:g} years or more at the low end of its interval"
    weaknesses = _CRITERION.weaknesses(lives)
    if weaknesses:
        return f"{enough}, but {', and '.join(weaknesses)}."
    return f"{enough}."


def graded(lives: pd.DataFrame, sentences: list[str]) -> Finding:
    """The `sentences` on the first row of `lives`, followed by the reason for the grade."""
    first = soonest(lives)
    low_years = first["remaining_low_years"]
    text = " ".join(sentences)
    if first.name != lives.index[0]:
        text += f" At the low end of its interval, {first['location']} comes first, with {years(low_years)} years."
    return Finding(_CRITERION.grade(lives), f"{text} {_reason(lives, low_years)}", relative=True)


def criterion() -> Grid:
    """As a table, which stays in a report whose values are hidden."""
    alarm = f"{_CRITERION.alarm_years:g} years"
    check = f"{_CRITERION.check_years:g} years"
    weak = (
        f"the model is generic, or over {_CRITERION.extrapolated_share:.0%} of the damage is extrapolated at a "
        "location that comes first"
    )
    rows = [
        (f"Act (red): a location has less than {alarm} left.",),
        (f"Check (amber): a location has less than {check} left. It is also amber where {weak}.",),
        (f"Met (green): every location has {check} or more left, and neither of those weaknesses holds.",),
    ]
    header = ("Criterion, at the low end of each 90 % interval",)
    return Grid("How the life is graded", header, rows, relative=True)
