"""From strain gauges on the tower to its moments, and to the rotor's thrust and torque."""

from windtwin.gauges._checks import Gauge, GaugeCheck
from windtwin.gauges._gearbox import gearbox_efficiency
from windtwin.gauges._moments import section_moments
from windtwin.gauges._periods import clock_shift_minutes, join_scada, period_means
from windtwin.gauges._tower import Tower
from windtwin.gauges._turns import find_turns

__all__ = [
    "Gauge",
    "GaugeCheck",
    "Tower",
    "clock_shift_minutes",
    "find_turns",
    "gearbox_efficiency",
    "join_scada",
    "period_means",
    "section_moments",
]
