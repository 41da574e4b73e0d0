"""From strain gauges on the tower to its moments, and to the rotor's thrust and torque."""

from windtwin.gauges._moments import Gauge, GaugeCheck, section_moments
from windtwin.gauges._tower import Tower
from windtwin.gauges._turns import find_turns

__all__ = ["Gauge", "GaugeCheck", "Tower", "find_turns", "section_moments"]
