"""The interval that a simulated life's doubts make together, by Monte Carlo.

Each doubt adds a random term to the logarithm of the damage, independently of the others. The term is normal on
either side of zero, and reaches the doubt's two ends at its 5 % and 95 % points. A doubt that either holds or
does not adds its whole effect with its chance. Doubts are ranked by their share of the terms' variance.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windtwin._types import Flags, Floats
from windtwin.life._assess import INTERVAL_QUANTILES, Interval

END_OF_90 = 1.645  # a normal distribution's 95 % point, in standard deviations
_DRAWS = 4000  # which puts 200 beyond each end of the interval
_COLUMNS = ["doubt", "measurement", "variance_share", "remaining_low_years", "remaining_high_years"]


@functools.lru_cache(maxsize=1)
def _normals(doubts: int) -> Floats:
    """For each doubt, the same evenly likely values of the standard normal, in an order of its own."""
    from scipy.special import ndtri  # slow to import, and a life from measured loads does without it

    values = ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)
    rng = np.random.default_rng(0)
    return np.array([rng.permutation(values) for _ in range(doubts)])


@dataclass(frozen=True, kw_only=True)
class Effect:
    """The changes in the logarithm of the damage at the ends of one doubt's 90 % range."""

    what: str
    measurement: str
    ends: Sequence[float]  # with one, the other is its opposite
    chance: float | None = None  # that the one end holds; else none of it does
    unlogged_only: bool = False  # whether the logged years are free of it

    def draws(self, normal: Floats) -> Floats:
        if self.chance is not None:
            holds = normal > np.quantile(normal, 1 - self.chance)
            return np.where(holds, self.ends[0], 0.0)
        high = self.ends[-1]
        low = self.ends[0] if len(self.ends) == 2 else -high
        end = np.where(normal > 0, high, low)
        return np.asarray(np.abs(normal) / END_OF_90 * end)


def _interval(best: float, draws: Floats) -> Interval:
    low, high = np.quantile(draws, INTERVAL_QUANTILES)
    return best, float(min(low, best)), float(max(high, best))


def spread(
    effects: Sequence[Effect], logged: float, a_year: float, unlogged_years: float
) -> tuple[Interval, Interval, pd.DataFrame]:
    """The life that is used, the years that are left, and the doubts in order of their weight.

    `logged` is the share of the life that the logged years used, and `a_year` that which a usual year uses.
    A doubt that is there or not moves the best estimate by its chance.
    """
    count = len(effects)
    draws = np.array(list(map(Effect.draws, effects, _normals(count))))
    acts_on_logged = np.array([not effect.unlogged_only for effect in effects])

    expected_change = sum(effect.chance * effect.ends[0] for effect in effects if effect.chance)
    expected = float(np.exp(expected_change))
    best = expected * (logged + unlogged_years * a_year)
    best_years = (1 - best) / (expected * a_year)

    def lives(kept: Flags) -> tuple[Floats, Floats]:
        """The life used and the years left in each draw, with only these doubts."""
        rate = a_year * np.exp(draws[kept].sum(axis=0))
        in_logged_years = logged * np.exp(draws[kept & acts_on_logged].sum(axis=0))
        consumed = in_logged_years + unlogged_years * rate
        return consumed, (1 - consumed) / rate

    variances = draws.var(axis=1)
    shares = variances / (variances.sum() or 1.0)
    rows = []
    for k, effect in enumerate(effects):
        _, once_settled = lives(np.arange(count) != k)
        _, low, high = _interval(best_years, once_settled)
        rows.append((effect.what, effect.measurement, shares[k], low, high))
    doubts = pd.DataFrame(rows, columns=_COLUMNS)
    ranked = doubts.sort_values("variance_share", ascending=False, kind="stable")
    consumed, remaining = lives(np.ones(count, bool))
    return _interval(best, consumed), _interval(best_years, remaining), ranked
