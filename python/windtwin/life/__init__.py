"""How much fatigue life a turbine has used, and how much is left."""

from windtwin.life._assess import Assessment, assess_life
from windtwin.life._surface import LoadSurface
from windtwin.life._wind import Climate, DesignClass, History

__all__ = ["Assessment", "Climate", "DesignClass", "History", "LoadSurface", "assess_life"]
