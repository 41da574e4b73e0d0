"""From a laser scan of a parked turbine to its blade."""

from windtwin.scan._blade import Blade, reconstruct_blade
from windtwin.scan._cloud import Cloud
from windtwin.scan._frame import DataSheet, Frame, find_frame
from windtwin.scan._stations import Section, Stations

__all__ = ["Blade", "Cloud", "DataSheet", "Frame", "Section", "Stations", "find_frame", "reconstruct_blade"]
