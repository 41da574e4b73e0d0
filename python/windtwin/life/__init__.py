"""How much fatigue life a turbine has used, and how much is left: from measured loads, or from the model."""

from windtwin.life._assess import Assessment, assess_life
from windtwin.life._climate import Climate, DesignClass
from windtwin.life._conditions import Conditions
from windtwin.life._history import History
from windtwin.life._load_set import LoadSet, location_names
from windtwin.life._log import ServiceLog
from windtwin.life._plan import LoadPlan
from windtwin.life._probes import channel_locations
from windtwin.life._runs import Variations, external_load_set, simulate_load_set, vary_assumptions
from windtwin.life._service import Service, Strength
from windtwin.life._simulated import SimulatedLife, assess_simulated_life
from windtwin.life._surface import LoadSurface
from windtwin.life._timeline import Timeline
from windtwin.life._verdict import LifeCriterion

__all__ = [
    "Assessment",
    "Climate",
    "Conditions",
    "DesignClass",
    "History",
    "LifeCriterion",
    "LoadPlan",
    "LoadSet",
    "LoadSurface",
    "Service",
    "ServiceLog",
    "SimulatedLife",
    "Strength",
    "Timeline",
    "Variations",
    "assess_life",
    "assess_simulated_life",
    "channel_locations",
    "external_load_set",
    "location_names",
    "simulate_load_set",
    "vary_assumptions",
]
