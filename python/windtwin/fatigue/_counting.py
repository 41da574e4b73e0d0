"""`combine_loads` under the name by which `life` imports it."""

from windtwin.fatigue._loads import combine_loads as power_sum

__all__ = ["power_sum"]
