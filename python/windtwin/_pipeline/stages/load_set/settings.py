"""The keys of [life] and [simulation] that the load set depends on. Another S-N curve or case needs no new runs."""

from __future__ import annotations

LIFE_KEYS = {"design_class", "turbulence_intensity", "wind_range_m_s", "blade_exponent", "steel_exponent"}
AGE_KEYS = {"commissioned", "assessed", "age_years"}  # they choose SCADA's rows
SIMULATION_KEYS = {"seconds", "transient_s", "seeds", "seed", "longest_step_s"}
