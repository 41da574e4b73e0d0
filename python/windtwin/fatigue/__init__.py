"""Rainflow counting, damage equivalent loads and lifetime damage. Loads are ranges, never amplitudes."""

from windtwin.fatigue._counting import (
    CycleCounter,
    Cycles,
    DamageCounter,
    Goodman,
    count_cycles,
    damage_equivalent_load,
)
from windtwin.fatigue._lifetime import Lifetime, LoadCase, Weibull, combine_records
from windtwin.fatigue._strength import SnCurve, bending_stress_mpa, miner_damage

__all__ = [
    "CycleCounter",
    "Cycles",
    "DamageCounter",
    "Goodman",
    "Lifetime",
    "LoadCase",
    "SnCurve",
    "Weibull",
    "bending_stress_mpa",
    "combine_records",
    "count_cycles",
    "damage_equivalent_load",
    "miner_damage",
]
