"""Whether a remaining life is enough."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from windtwin._errors import InputError


@dataclass(frozen=True, kw_only=True)
class LifeCriterion:
    """Grades a life by the pessimistic end of its 90 % interval, at the location where that end comes first.

    The defaults are engineering judgement, and no standard's.

    Attributes:
        alarm_years: A life that may end within this many years is an "alarm". Five years are about what it takes
            to inspect, decide, and then repair or replace a turbine.
        check_years: One that may end within this many is a "check". Ten years are a typical extension of service.
        extrapolated_share: Where more of the damage than this comes from winds or turbulence beyond those of the
            loads, the basis is weak. A fifth is a judgement.

    Raises:
        InputError: `alarm_years` is more than `check_years`.
    """

    alarm_years: float = 5.0
    check_years: float = 10.0
    extrapolated_share: float = 0.2

    def __post_init__(self) -> None:
        if not self.alarm_years <= self.check_years:
            raise InputError("a criterion's alarm_years must not be more than its check_years")

    def weaknesses(self, lives: pd.DataFrame) -> list[str]:
        """Why a life cannot be called good, however long it is.

        Args:
            lives: A row for each location, as in `life.csv`: `location`, `remaining_years`, `remaining_low_years`,
                `extrapolated_share` and, if it is known, the source of the `loads`.

        Returns:
            The reasons in words: a generic model, or too much extrapolation at a location that comes first by its
            best estimate or by its pessimistic end. The list is empty where the basis is sound.
        """
        reasons = []
        if "loads" in lives and (lives["loads"] == "simulated, generic").any():
            reasons.append("the model is a generic one")
        soonest = {int(lives[name].argmin()) for name in ("remaining_years", "remaining_low_years")}
        for row in sorted(soonest):
            life = lives.iloc[row]
            share = life["extrapolated_share"]
            if share > self.extrapolated_share:
                reasons.append(f"{share:.0%} of the damage at {life['location']} is extrapolated")
        return reasons

    def grade(self, lives: pd.DataFrame) -> Literal["good", "check", "alarm"]:
        """Grade a turbine's life.

        Args:
            lives: A row for each location, as for `weaknesses`.

        Returns:
            "alarm" if a location may have less than `alarm_years` left. Otherwise "check" if one may have less
            than `check_years`, or the basis has weaknesses. Otherwise "good".
        """
        low_years = lives["remaining_low_years"]
        if (low_years < self.alarm_years).any():
            return "alarm"
        if (low_years >= self.check_years).all() and not self.weaknesses(lives):
            return "good"
        return "check"
