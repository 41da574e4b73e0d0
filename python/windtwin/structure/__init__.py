"""The tower and its foundation as a beam model. x is downwind, y left and z up."""

from windtwin.structure._model import Body, Elements, Structure
from windtwin.structure._modes import Bending, Mode, find_modes, static_response

__all__ = ["Bending", "Body", "Elements", "Mode", "Structure", "find_modes", "static_response"]
