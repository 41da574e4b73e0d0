"""TurbSim's input for a periodic Kaimal field of IEC 61400-1, scaled to the intensity at the hub."""

from __future__ import annotations

from windtwin.dynamics import Turbulence

_GRID_POINTS = 21  # each way
_GRID_RADII = 2.3  # the grid's width: the rotor's, with room to bend and yaw
_GROUND_CLEARANCE_M = 1.0
_STEP_S = 0.05
_DEFAULT = '"default"'
_UNUSED = '"unused"'

# TurbSim reads by position, so the order of the keys matters.
_OUTPUTS = {
    "WrBHHTP": False,
    "WrFHHTP": False,
    "WrADHH": False,
    "WrADFF": True,  # the .bts file
    "WrBLFF": False,
    "WrADTWR": True,  # with points down the tower
    "WrHAWCFF": False,
    "WrFMTFF": False,
    "WrACT": False,
}
_NON_IEC = {
    "Latitude": _DEFAULT,
    "RICH_NO": 0,
    **dict.fromkeys(("UStar", "ZI", "PC_UW", "PC_UV", "PC_VW"), _DEFAULT),
}
_COHERENCE = dict.fromkeys(
    ("SCMod1", "SCMod2", "SCMod3", "InCDec1", "InCDec2", "InCDec3", "CohExp"), _DEFAULT
)
_COHERENT_EVENTS = {
    "CTEventPath": _UNUSED,
    "CTEventFile": '"les"',
    "Randomize": False,
    "DistScl": 1,
    "CTLy": 0.5,
    "CTLz": 0.5,
    "CTStartTime": 10,
}


def turbsim_input(
    wind: Turbulence, *, shear_exponent: float, seconds: float, hub_height_m: float, radius_m: float
) -> str:
    """The text of the input file."""
    width_m = _GRID_RADII * radius_m
    runtime = {"Echo": False, "RandSeed1": wind.seed, "RandSeed2": '"RanLux"', **_OUTPUTS, "ScaleIEC": 1}
    grid = {
        "NumGrid_Z": _GRID_POINTS,
        "NumGrid_Y": _GRID_POINTS,
        "TimeStep": _STEP_S,
        "AnalysisTime": seconds,
        "UsableTime": '"ALL"',  # which makes the field periodic
        "HubHt": hub_height_m,
        "GridHeight": min(width_m, 2 * (hub_height_m - _GROUND_CLEARANCE_M)),
        "GridWidth": width_m,
        "VFlowAng": 0,
        "HFlowAng": 0,
    }
    weather = {
        "TurbModel": '"IECKAI"',
        "UserFile": _UNUSED,
        "IECstandard": '"1-ED3"',
        "IECturbc": 100 * wind.intensity,
        "IEC_WindType": '"NTM"',
        "ETMc": _DEFAULT,
        "WindProfileType": '"PL"',
        "ProfileFile": _UNUSED,
        "RefHt": hub_height_m,
        "URef": wind.wind_m_s,
        "ZJetMax": _DEFAULT,
        "PLExp": shear_exponent,
        "Z0": _DEFAULT,
    }
    blocks = []
    for group in (runtime, grid, weather, _NON_IEC, _COHERENCE, _COHERENT_EVENTS):
        lines = [f"{value!s:<20} {key} -\n" for key, value in group.items()]
        blocks.append("----------\n" + "".join(lines))
    return "TurbSim input file\nWritten by windtwin\n" + "\n".join(blocks)
