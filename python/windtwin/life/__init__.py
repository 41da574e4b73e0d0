"""How much fatigue life a turbine has used, and how much is left: from measured loads, or from the model."""

from windtwin.life._assess import Assessment, assess_life
from windtwin.life._load_set import LoadSet
from windtwin.life._plan import Conditions, LoadPlan
from windtwin.life._runs import Variations, simulate_load_set, vary_assumptions
from windtwin.life._simulated import Service, SimulatedLife, Strength, assess_simulated_life, location_names
from windtwin.life._surface import LoadSurface
from windtwin.life._timeline import Timeline
from windtwin.life._wind import Climate, DesignClass, History

__all__ = [
    "Assessment",
    "Climate",
    "Conditions",
    "DesignClass",
    "History",
    "LoadPlan",
    "LoadSet",
    "LoadSurface",
    "Service",
    "SimulatedLife",
    "Strength",
    "Timeline",
    "Variations",
    "assess_life",
    "assess_simulated_life",
    "location_names",
    "simulate_load_set",
    "vary_assumptions",
]
