"""How far each doubt moves a simulated life, and the interval that they make together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from windtwin._types import Floats
from windtwin.life._assess import Interval

_DRAWS = 4000
_NORMAL = ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)  # evenly likely values of the standard normal
END_OF_90 = 1.645  # in deviations


@dataclass(frozen=True, kw_only=True)
class Effect:
    """The changes in the logarithm of the damage at the ends of one doubt's 90 % range."""

    what: str
    measurement: str
    ends: Sequence[float]  # with one, the other is its opposite
    chance: float | None = None  # that the one end holds; else none of it does
    unlogged_only: bool = False  # whether the logged years are free of it

    def draws(self, rng: np.random.Generator) -> Floats:
        normal = rng.permutation(_NORMAL)
        if self.chance is not None:
            return np.where(normal > np.quantile(normal, 1 - self.chance), self.ends[0], 0.0)
        low, high = self.ends if len(self.ends) == 2 else (-self.ends[0], self.ends[0])
        return np.asarray(np.abs(normal) / END_OF_90 * np.where(normal > 0, high, low))


def _interval(best: float, draws: Floats) -> Interval:
    low, high = np.quantile(draws, [0.05, 0.95])
    return best, float(min(low, best)), float(max(high, best))


def spread(
    effects: Sequence[Effect], logged: float, a_year: float, unlogged_years: float
) -> tuple[Interval, Interval, pd.DataFrame]:
    """The life that is used, the years that are left, and the doubts in order of their weight.

    `logged` is the share of the life that the logged years used, and `a_year` that which a usual year uses.
    A doubt that is there or not moves the best estimate by its chance.
    """
    rng = np.random.default_rng(0)
    draws = np.array([effect.draws(rng) for effect in effects])
    on_logged = np.array([not effect.unlogged_only for effect in effects])

    expected = float(np.exp(sum(effect.chance * effect.ends[0] for effect in effects if effect.chance)))
    best = expected * (logged + unlogged_years * a_year)
    best_years = (1 - best) / (expected * a_year)

    def lives(kept: np.typing.NDArray[np.bool_]) -> tuple[Floats, Floats]:
        rate = a_year * np.exp(draws[kept].sum(axis=0))
        consumed = logged * np.exp(draws[kept & on_logged].sum(axis=0)) + unlogged_years * rate
        return consumed, (1 - consumed) / rate

    consumed, remaining = lives(np.ones(len(effects), bool))
    variances = draws.var(axis=1)
    rows = []
    for k, effect in enumerate(effects):
        _, low, high = _interval(best_years, lives(np.arange(len(effects)) != k)[1])
        rows.append((effect.what, effect.measurement, variances[k] / (variances.sum() or 1.0), low, high))
    columns = ["doubt", "measurement", "variance_share", "remaining_low_years", "remaining_high_years"]
    ranked = pd.DataFrame(rows, columns=columns).sort_values("variance_share", ascending=False, kind="stable")
    return _interval(best, consumed), _interval(best_years, remaining), ranked
